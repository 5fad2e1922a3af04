"""What a preparer does to the dividend list by hand."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.market.book.locks import lock_share
from castaff.market.data.declarations import Declaration
from castaff.market.data.dividends import Answer, DividendList, Taken
from castaff.market.models import Dividend
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.checks import late_facts


@contextmanager
def _editing(share_id: int, user: User) -> Iterator[DividendList]:
    user.require(Role.PREPARER)
    with transaction.atomic():
        lock_share(share_id)
        dividends = DividendList([share_id])
        yield dividends
        dividends.save(user)
    late_facts.on_shares([share_id])
    void_stale_submissions()


def revision_of(dividend: Dividend) -> int:
    return trail.history_of(dividend).count()


def require_revision(dividend: Dividend, revision: int) -> None:
    if revision_of(dividend) != revision:
        raise RefusedError("This dividend changed after the page was loaded. Check it again.")


def _current(dividends: DividendList, dividend: Dividend, revision: int) -> Dividend:
    require_revision(dividend, revision)
    return dividends.get(dividend)


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise RefusedError("Say why, for the audit trail.", field="reason")


def declare(declared: Declaration, *, user: User) -> Taken:
    with _editing(declared.share.pk, user) as dividends:
        return dividends.take(declared)


def amend(
    dividend: Dividend, declared: Declaration, *, user: User, revision: int, reason: str
) -> None:
    with _editing(dividend.share_id, user) as dividends:
        _require_reason(reason)
        current = _current(dividends, dividend, revision)
        if (
            declared.converted
            and declared.converted == current.converted
            and declared.amount != current.money
        ):
            message = "This belongs to the old amount. Give the new one, or clear it."
            raise RefusedError(message, field="converted")
        dividends.amend(current, declared, reason)


def cancel(dividend: Dividend, *, user: User, revision: int, reason: str) -> None:
    with _editing(dividend.share_id, user) as dividends:
        _require_reason(reason)
        dividends.cancel(_current(dividends, dividend, revision), reason)


def answer(dividend: Dividend, given: Answer, *, user: User, revision: int) -> None:
    with _editing(dividend.share_id, user) as dividends:
        dividends.answer(_current(dividends, dividend, revision), given)
