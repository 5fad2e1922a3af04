"""One's own account: the password, and API tokens."""

from django import forms
from django.contrib import messages
from django.contrib.auth.views import PasswordChangeView as DjangoPasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from castaff.accounts import tokens
from castaff.accounts.models import Role
from castaff.audit import trail
from castaff.web.forms.base import Form
from castaff.web.request import Request


class TokenForm(Form):
    name = forms.CharField(label="What will use it?", max_length=80)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def account(request: Request) -> HttpResponse:
    user, secret = request.user, None
    form = TokenForm(request.POST or None)
    if form.is_valid():
        with transaction.atomic():
            token, secret = tokens.create_token(user, form.cleaned_data["name"])
            trail.record(actor=user, action="added", subject=token, summary="Made an API token")
        form = TokenForm()
    roles = [role for role in Role if user.has_role(role)]
    context = {
        "form": form,
        "secret": secret,
        "roles": roles,
        "tokens": user.tokens.filter(revoked_at=None),
    }
    return render(request, "accounts/account.html", context)


@require_POST
@transaction.atomic
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    if request.user.tokens.filter(pk=pk, revoked_at=None).update(revoked_at=timezone.now()):
        trail.record(
            actor=request.user, action="revoked", subject=token, summary="Revoked an API token"
        )
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("account")


class PasswordChangeView(SuccessMessageMixin[forms.Form], DjangoPasswordChangeView):
    template_name = "accounts/form.html"
    extra_context = {"heading": "Change your password", "button": "Change the password"}
    success_url = reverse_lazy("account")
    success_message = "Your password is changed."
