from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from castaff.market.data.dividends import question
from castaff.market.models import Dividend
from castaff.notices.desk import calendar, expiries, undelivered
from castaff.notices.desk.queues import GROUP_SIZE, GROUPS, Desk
from castaff.notices.models import Notice
from castaff.web.forms.desk import NoticeFilter
from castaff.web.request import Request

PAGE_SIZE = 15
DAYS_AHEAD = 14
QUESTIONS_SHOWN = 8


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
    expiry_days = expiries.around_today(DAYS_AHEAD)
    expiring = {each.day: each for each in expiry_days}
    questions = Dividend.objects.in_question().select_related("share", "twin")
    question_count = questions.count()
    context |= {
        "expiries": expiries.due(expiry_days),
        "undelivered": undelivered.documents(),
        "questions": [(each, question(each)) for each in questions[:QUESTIONS_SHOWN]],
        "question_count": question_count,
        "groups": [
            {
                "key": key,
                "title": GROUPS[key],
                "rows": [rows[pk] for pk in shown[key]],
                "more": len(ids) - len(shown[key]),
            }
            for key, ids in groups.items()
        ],
        "days": [
            (day, due, expiring.get(day))
            for day, due in calendar.days(today, DAYS_AHEAD)
            if due or day.weekday() < 5
        ],
        "today": today,
        "is_empty": not (rows or expiry_days or question_count or Notice.objects.exists()),
    }
    return render(request, "desk/desk.html", context)
