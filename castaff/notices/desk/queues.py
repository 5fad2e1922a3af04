"""What needs whom now. The work follows the rows that are shown, not the number of notices."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, Subquery
from django.utils import timezone

from castaff.accounts.models import User
from castaff.documents.content import DocumentKind
from castaff.jobs.models import ACTIVE, Job, JobState
from castaff.market.calendars import Calendars
from castaff.notices.desk.progress import listed_step
from castaff.notices.inputs.stamps import stamps
from castaff.notices.lifecycle.transitions import CALCULATE, ISSUE
from castaff.notices.models import (
    Calculation,
    Condition,
    Document,
    LateFact,
    Notice,
    Purpose,
    Source,
    State,
    Submission,
    Verdict,
)

GROUP_SIZE = 5
GROUPS = {
    "failed": "Failed jobs",
    "late": "Issued, and in doubt",
    "fractions": "Cash for a fraction to be fixed",
    "approval": "Waiting for my approval",
    "tonight": "Tonight's adjustments",
    "overdue": "Past their effective date",
    "blocked": "Blocked",
    "drafts": "Drafts and new sources",
}


@dataclass(frozen=True)
class Row:
    notice: Notice
    codes: list[str]
    deadline: datetime | None
    status: str


class _Open(NamedTuple):
    """As little of a notice as it takes to place it in a group."""

    pk: int
    state: str
    effective_date: date | None
    listing__market: str | None
    purpose: str


def deadline_of(notice: Notice, calendars: Calendars) -> datetime | None:
    mic = notice.listing.market if notice.listing else None
    return _deadline(mic, notice.effective_date, calendars)


def _deadline(mic: str | None, effective: date | None, calendars: Calendars) -> datetime | None:
    """The close of the share's market on the last cum day, in that market's time zone."""
    if mic is None or effective is None:
        return None
    return calendars[mic].close_on(calendars[mic].session_before(effective))


class Desk:
    """What is amiss or new, by notice id. Each of these is short, however long the history."""

    def __init__(self) -> None:
        self.calendars = Calendars()
        unmet = Condition.objects.filter(met_at=None, notice__state__in=Notice.OPEN).order_by("-pk")
        self.unmet = dict(unmet.values_list("notice", "text"))
        news = Source.objects.filter(settled=False, notice__state__in=(*Notice.OPEN, State.FINAL))
        self.news = set(news.values_list("notice", flat=True))
        self.doubts = dict(LateFact.objects.open().order_by("-pk").values_list("notice", "message"))
        self.fractions = _awaiting_a_price()
        self.failures: dict[int, str] = {}
        self.calculating: set[int] = set()
        for job in Job.objects.filter(state__in=(*ACTIVE, JobState.FAILED), kind=CALCULATE):
            if job.has_failed:
                self.failures[job.subject_id] = job.message
            else:
                self.calculating.add(job.subject_id)
        issues = dict(
            Job.objects.filter(state=JobState.FAILED, kind=ISSUE).values_list(
                "subject_id", "message"
            )
        )
        for pk, notice_id in Submission.objects.filter(pk__in=issues).values_list("pk", "notice"):
            self.failures[notice_id] = issues[pk]

    def attention(self, user: User) -> dict[str, list[int]]:
        """Each notice that needs something soon, once, in its most pressing group, by deadline."""
        mine = set(Submission.objects.waiting_for(user).values_list("notice", flat=True))
        notices = Notice.objects.filter(
            Q(state__in=Notice.OPEN) | Q(pk__in={*self.news, *self.doubts, *self.fractions})
        ).order_by(F("effective_date").asc(nulls_last=True), "pk")
        groups: dict[str, list[int]] = {key: [] for key in GROUPS}
        today = timezone.localdate()
        for notice in map(_Open._make, notices.values_list(*_Open._fields)):
            if key := self._group_of(notice, mine, today):
                groups[key].append(notice.pk)
        return {key: ids for key, ids in groups.items() if ids}

    def _group_of(self, notice: _Open, mine: set[int], today: date) -> str | None:
        if notice.pk in self.failures:
            return "failed"
        if notice.pk in mine:
            return "approval"
        if notice.pk in self.doubts:
            return "late"
        if notice.pk in self.fractions:
            return "fractions"
        if notice.purpose == Purpose.SETTLEMENT:
            return None
        if notice.state in (State.DRAFT, State.FINAL):
            return "drafts"
        effective = notice.effective_date
        due = _deadline(notice.listing__market, effective, self.calendars)
        if due and effective and due.date() <= today < effective:
            return "tonight"
        if notice.state == State.ANNOUNCED and (effective is None or notice.pk in self.unmet):
            return "blocked"
        if effective and effective <= today:
            return "overdue"
        return "drafts" if notice.pk in self.news else None

    def rows(self, ids: Collection[int]) -> dict[int, Row]:
        notices = Notice.objects.filter(pk__in=ids).select_related("share", "listing", "owner")
        stamped = stamps(list(notices))
        codes: dict[int, list[str]] = {pk: [] for pk in ids}
        links = Notice.contracts.through.objects.filter(notice__in=ids).order_by("contract__code")
        for pk, code in links.values_list("notice", "contract__code"):
            codes[pk].append(code)
        submissions = Submission.objects.filter(notice__in=ids).order_by("pk")
        newest = {
            each["notice"]: each
            for each in submissions.values("notice", "kind", "verdict", "verdict_reason")
        }
        return {
            each.pk: Row(
                each,
                codes[each.pk],
                deadline_of(each, self.calendars),
                self._with_news(each, self._status(each, newest.get(each.pk), stamped[each.pk])),
            )
            for each in notices
        }

    def _with_news(self, notice: Notice, status: str) -> str:
        if notice.pk not in self.news or notice.state == State.DRAFT:
            return status
        return f"{status.rstrip('.')}. A second source has arrived".lstrip(". ")

    def _status(self, notice: Notice, submission: Any, stamp: str) -> str:
        if notice.pk in self.failures:
            return self.failures[notice.pk]
        if notice.state == State.DRAFT:
            return "Submit the EDSPs again" if notice.is_settlement else "Confirm the terms"
        if notice.state in Notice.UNDER_REVIEW:
            waits = (
                "waiting for a second person" if notice.state == State.IN_REVIEW else "being issued"
            )
            return f"The {DocumentKind(submission['kind']).label} is {waits}"
        if not notice.is_open:
            due = "Enter the price that fixes the cash for a fraction of a share"
            return self.doubts.get(notice.pk, due if notice.pk in self.fractions else "")
        if notice.pk in self.calculating:
            return "Calculating"
        return self._step(notice, stamp, submission)

    def _step(self, notice: Notice, stamp: str, submission: Any) -> str:
        """The very step that its page gives, and then what else is worth knowing."""
        step = listed_step(notice, stamp)
        parts = [step.text]
        if submission and submission["verdict"] in (Verdict.SENT_BACK, Verdict.VOIDED):
            parts.append(f"{Verdict(submission['verdict']).label}: {submission['verdict_reason']}")
        if notice.pk in self.unmet and step.key != "conditions":
            parts.append(f"Not yet met: {self.unmet[notice.pk]}")
        if notice.is_being_corrected:
            parts.append("A correction is under way")
        return ". ".join(each.rstrip(".") for each in parts)


def _awaiting_a_price() -> set[int]:
    """Once a later notice on the share is issued, an earlier one can no longer be corrected."""
    ever = Calculation.objects.filter(awaits_price=True).values("notice")
    newest = Document.objects.filter(notice=OuterRef("pk")).order_by("-pk")
    issued = Notice.objects.events().filter(state=State.FINAL)
    later = issued.filter(share=OuterRef("share"), effective_date__gt=OuterRef("effective_date"))
    waiting = issued.filter(~Exists(later), pk__in=ever).annotate(
        awaits=Subquery(newest.values("submission__calculation__awaits_price")[:1])
    )
    return set(waiting.filter(awaits=True).values_list("pk", flat=True))
