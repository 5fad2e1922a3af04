"""What needs whom now. The number of queries does not grow with the number of notices."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Exists, F, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.utils import timezone

from castaff.accounts.models import User
from castaff.documents.content import DocumentKind
from castaff.jobs.models import Job, JobState
from castaff.market.calendars import Calendars
from castaff.market.models import Contract
from castaff.notices.models import Condition, Notice, Source, State, Submission, Verdict
from castaff.notices.transitions import CALCULATE, ISSUE
from castaff.rules.markets import MARKETS

GROUP_SIZE = 8


@dataclass(frozen=True)
class Row:
    notice: Notice
    deadline: datetime | None
    """The close of the share's market on the cum date, in that market's time zone."""
    status: str
    is_blocked: bool

    @property
    def is_overdue(self) -> bool:
        day = self.notice.effective_date
        return self.notice.is_open and day is not None and day <= timezone.localdate()


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    rows: list[Row]
    more: int


def listed(user: User) -> QuerySet[Notice]:
    """Notices with everything that a row shows."""
    newest = Submission.objects.filter(notice=OuterRef("pk"))
    failed = Job.objects.filter(state=JobState.FAILED)
    live = Submission.objects.filter(notice=OuterRef(OuterRef("pk")), verdict=Verdict.APPROVED)
    failure = failed.filter(kind=CALCULATE, subject_id=OuterRef("pk")) | failed.filter(
        kind=ISSUE, subject_id__in=live.values("pk")
    )
    unmet = Condition.objects.filter(notice=OuterRef("pk"), met_at=None)
    worked_on = Notice.contributors.through.objects.filter(notice=OuterRef("pk"), user=user)
    return (
        Notice.objects.select_related("share", "owner")
        .prefetch_related(Prefetch("contracts", Contract.objects.only("code")))
        .annotate(
            last_kind=Subquery(newest.values("kind")[:1]),
            last_verdict=Subquery(newest.values("verdict")[:1]),
            last_reason=Subquery(newest.values("verdict_reason")[:1]),
            failure=Subquery(failure.values("message")[:1]),
            unmet=Subquery(unmet.values("text")[:1]),
            has_news=Exists(Source.objects.filter(notice=OuterRef("pk"), settled=False)),
            is_own=Exists(worked_on),
        )
    )


def rows_for(notices: Iterable[Notice], calendars: Calendars) -> list[Row]:
    return [Row(notice, deadline(notice, calendars), *_status(notice)) for notice in notices]


def deadline(notice: Notice, calendars: Calendars) -> datetime | None:
    if notice.share is None or notice.effective_date is None:
        return None
    mic = notice.share.market
    return MARKETS[mic].close_on(calendars[mic].session_before(notice.effective_date))


def _status(notice: Notice) -> tuple[str, bool]:
    """A line on where the notice stands, and whether it waits for something outside the desk."""
    facts = vars(notice)
    if facts["failure"]:
        return facts["failure"], True
    if facts["has_news"] and notice.share and notice.state != State.CANCELLED:
        return "A second source is waiting to be compared", False
    if not notice.is_open:
        return "", False
    document = f"The {DocumentKind(facts['last_kind'] or DocumentKind.FINAL).label}"
    by_state: dict[str, str] = {
        State.DRAFT: "Confirm the terms",
        State.IN_REVIEW: f"{document} is waiting for a second person",
        State.APPROVED: f"{document} is being issued",
    }
    if notice.state in by_state:
        return by_state[notice.state], False
    if notice.effective_date is None:
        return "The effective date is to be announced", True
    if facts["unmet"]:
        return f"Not yet met: {facts['unmet']}", True
    if facts["last_verdict"] in (Verdict.SENT_BACK, Verdict.VOIDED):
        return f"{Verdict(facts['last_verdict']).label}: {facts['last_reason']}", False
    return _next_step(notice), False


def _next_step(notice: Notice) -> str:
    event = notice.event
    if notice.is_being_corrected:
        return "A correction is under way"
    if not notice.ratio_basis:
        missing = " and ".join(event.terms()[name].label.lower() for name in event.missing())
        return f"Enter the {missing}" if missing else "Confirm the ratio or method"
    if notice.scenarios and not notice.scenario:
        return "Choose a scenario"
    return "Calculate and submit"


def attention(user: User, calendars: Calendars) -> list[Group]:
    """Each open notice that needs something soon, once, in its most pressing group."""
    today = timezone.localdate()
    by_deadline = listed(user).order_by(F("effective_date").asc(nulls_last=True), "pk")
    overtaken = Source.objects.filter(settled=False, notice__state=State.FINAL).values("notice")
    rows = rows_for(by_deadline.filter(Q(state__in=Notice.OPEN) | Q(pk__in=overtaken)), calendars)
    titles = {
        "failed": "Failed jobs",
        "approval": "Waiting for my approval",
        "tonight": "Tonight's adjustments",
        "overdue": "Past their effective date",
        "blocked": "Blocked",
        "drafts": "Drafts and new sources",
    }
    members: dict[str, list[Row]] = {key: [] for key in titles}
    for row in rows:
        if key := _group_of(row, user, today):
            members[key].append(row)
    return [
        Group(key, titles[key], found[:GROUP_SIZE], max(len(found) - GROUP_SIZE, 0))
        for key, found in members.items()
        if found
    ]


def _group_of(row: Row, user: User, today: date) -> str | None:
    notice, facts = row.notice, vars(row.notice)
    if facts["failure"]:
        return "failed"
    if notice.state == State.IN_REVIEW and user.can_approve and not facts["is_own"]:
        return "approval"
    if notice.state == State.DRAFT or facts["has_news"]:
        return "drafts"
    if row.deadline and row.deadline.date() <= today and not row.is_overdue:
        return "tonight"
    if row.is_blocked:
        return "blocked"
    return "overdue" if row.is_overdue else None
