from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from castaff.notices.desk import calendar
from castaff.notices.desk.queues import GROUP_SIZE, GROUPS, Desk
from castaff.notices.models import Notice
from castaff.web.forms.desk import NoticeFilter
from castaff.web.request import Request

PAGE_SIZE = 15


@require_safe
@vary_on_headers("HX-Target")
def desk(request: Request) -> HttpResponse:
    queue, form = Desk(), NoticeFilter(request.GET)
    matching = form.narrow(Notice.objects.all()).values_list("pk", flat=True)
    page = Paginator(matching, PAGE_SIZE).get_page(request.GET.get("page"))
    only_the_list = request.htmx.target == "notices"
    groups = {} if only_the_list else queue.attention(request.user)
    # An approver's queue is never cut short: the list below cannot filter for it.
    shown = {key: ids if key == "approval" else ids[:GROUP_SIZE] for key, ids in groups.items()}
    rows = queue.rows({*page, *(pk for ids in shown.values() for pk in ids)})
    context: dict[str, object] = {"filter": form, "page": page, "rows": [rows[pk] for pk in page]}
    if only_the_list:
        return render(request, "desk/notices.html", context)
    today = timezone.localdate()
    context |= {
        "groups": [
            {
                "key": key,
                "title": GROUPS[key],
                "rows": [rows[pk] for pk in shown[key]],
                "more": len(ids) - len(shown[key]),
            }
            for key, ids in groups.items()
        ],
        "days": [(day, due) for day, due in calendar.days(today, 14) if due or day.weekday() < 5],
        "today": today,
        "is_empty": not rows and not Notice.objects.exists(),
    }
    return render(request, "desk/desk.html", context)
