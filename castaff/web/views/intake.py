from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.notices.intake import take_in
from castaff.readers.errors import ReadError
from castaff.rules.events import EVENT_TYPES
from castaff.web.forms.intake import SourceForm
from castaff.web.request import Request


@require_http_methods(["GET", "POST"])
def start(request: Request) -> HttpResponse:
    request.user.require(Role.PREPARER)
    form = SourceForm(request.POST, request.FILES) if request.method == "POST" else SourceForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        name = file.name if file else "pasted text"
        content = file.read() if file else form.cleaned_data["text"].encode()
        try:
            return redirect("terms", take_in(user=request.user, name=name, content=content).pk)
        except ReadError as error:
            form.add_error("file" if file else "text", str(error))
    events = [(name, each.label) for name, each in EVENT_TYPES.items()]
    return render(request, "notices/new.html", {"form": form, "forms": [form], "events": events})
