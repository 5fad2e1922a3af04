"""The lines of the evening's page."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from castaff.accounts.models import User
from castaff.documents.scaling import Scaling
from castaff.notices.approval import reentry
from castaff.notices.checks.against_sources import same_value
from castaff.notices.desk import evening
from castaff.notices.desk.queues import Desk, Row
from castaff.notices.inputs.closes import Close, close_of
from castaff.notices.models import Notice, State, Submission, Verdict
from castaff.rules.events.base import Method
from castaff.rules.numbers import Rounding

_HUNDREDTHS = Rounding(Decimal("0.01"))


@dataclass
class Line:
    row: Row
    status: str
    is_mine: bool
    """It waits for this user's approval."""
    is_busy: bool
    is_hidden: bool = False
    """This user has yet to type its figures."""
    close: Close | None = None
    before: Close | None = None
    cum_price: str = ""
    """Where that is not the close."""
    scaling: Scaling | None = None
    method: Method | None = None
    warnings: tuple[str, ...] = ()
    token: str = ""
    """Given if it is clean."""

    @property
    def notice(self) -> Notice:
        return self.row.notice

    @property
    def move(self) -> Decimal | None:
        if self.close and self.before:
            return _HUNDREDTHS(self.close.move_from(self.before))
        return None


class EveningPage:
    def __init__(self, day: date, user: User) -> None:
        self.day, self.user, self.desk = day, user, Desk()

    @cached_property
    def lines(self) -> list[Line]:
        ids = [each.pk for each in evening.notices_of(self.day, self.desk.calendars)]
        rows = self.desk.rows(ids)
        waiting = Submission.objects.waiting_for(self.user).filter(notice__in=ids)
        mine = {each.notice_id: each for each in waiting}
        return [self._line(rows[pk], mine.get(pk)) for pk in ids]

    @cached_property
    def clean(self) -> list[Line]:
        return [each for each in self.lines if each.token]

    @cached_property
    def singles(self) -> list[Line]:
        """Those that a preparer must open."""
        early = (each for each in self.lines if each.notice.state in (State.DRAFT, State.ANNOUNCED))
        return [each for each in early if not (each.token or each.is_busy)]

    @cached_property
    def under_way(self) -> list[Line]:
        placed = {each.notice.pk for each in (*self.clean, *self.singles)}
        return [each for each in self.lines if each.notice.pk not in placed]

    @property
    def mine(self) -> list[Line]:
        return [each for each in self.lines if each.is_mine]

    @property
    def issued(self) -> int:
        return sum(each.notice.state == State.FINAL for each in self.lines)

    @property
    def is_busy(self) -> bool:
        return any(each.is_busy for each in self.lines)

    def _line(self, row: Row, mine: Submission | None) -> Line:
        notice = row.notice
        issuing = notice.state == State.APPROVED and notice.pk not in self.desk.failures
        line = Line(row, row.status, bool(mine), issuing or notice.pk in self.desk.calculating)
        if notice.listing is None or row.deadline is None:
            return line
        line.is_hidden = bool(mine and reentry.outstanding(mine, self.user))
        if line.is_hidden:
            return line
        line.close = close_of(notice.listing, row.deadline.date())
        line.before = line.close.before(self.desk.calendars) if line.close else None
        used = notice.event.amounts().get("cum_price")
        if used and not (line.close and same_value(line.close.price, used)):
            line.cum_price = str(used)
        if notice.state != State.ANNOUNCED:
            _add_submitted(line)
        elif not line.is_busy:
            _add_prospect(line)
        return line


def _add_prospect(line: Line) -> None:
    prospect = evening.prospect_of(line.notice)
    line.scaling, line.method = prospect.scaling, prospect.method
    line.warnings = tuple(prospect.warnings)
    if prospect.is_clean:
        line.token, line.status = prospect.token, prospect.details
    else:
        line.status = prospect.obstacle or "Open it, to check and acknowledge what is said here."


def _add_submitted(line: Line) -> None:
    standing = line.notice.submissions.filter(verdict__in=(*Submission.LIVE, Verdict.ISSUED))
    if (submission := standing.first()) and submission.calculation:
        outcome = submission.calculation.brief
        line.scaling, line.method = outcome.scaling, outcome.result.method
        line.warnings = tuple(each["message"] for each in submission.acknowledged)
