from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from castaff.market.calendars import Calendars
from castaff.notices import calendar
from castaff.notices import desk as queue
from castaff.notices.models import Notice
from castaff.web.forms.desk import NoticeFilter
from castaff.web.request import Request

PAGE_SIZE = 20


@require_safe
@vary_on_headers("HX-Target")
def desk(request: Request) -> HttpResponse:
    calendars = Calendars()
    form = NoticeFilter(request.GET)
    ids = form.narrow(Notice.objects.all()).values_list("pk", flat=True)
    page = Paginator(ids, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = queue.rows_for(queue.listed(request.user).filter(pk__in=list(page)), calendars)
    context: dict[str, object] = {"filter": form, "page": page, "rows": rows}
    if request.htmx.target == "notices":
        return render(request, "desk/notices.html", context)
    today = timezone.localdate()
    context |= {
        "groups": queue.attention(request.user, calendars),
        "days": [(day, due) for day, due in calendar.days(today, 14) if due or day.weekday() < 5],
        "today": today,
        "is_empty": not rows and not Notice.objects.exists(),
    }
    return render(request, "desk/desk.html", context)
