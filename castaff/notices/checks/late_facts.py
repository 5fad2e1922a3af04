"""Keeping the list of issued notices that someone must look at again."""

from collections.abc import Collection, Iterator
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.market.book.posting import issued_posting
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Posting
from castaff.notices.checks import edsp_standing
from castaff.notices.checks.hindsight import Fact, Hindsight
from castaff.notices.models import IssuedEdsp, LateFact, Notice
from castaff.rules.dividends import NEARBY


def on_contracts(ids: Collection[int], *, since: date = date.min) -> list[LateFact]:
    """After their series or prices of `since` or later have changed. Gives what is new."""
    book = Book()
    if not (later := book.postings.filter(effective_date__gt=since)).exists():
        return []
    contracts = list(Contract.objects.filter(pk__in=ids).select_related("listing"))
    book.load(contracts)
    shares = {pk for each in contracts for pk in book.shares_ever_in(each)}
    return _recheck(later.filter(share__in=shares))


def on_shares(ids: Collection[int], *, since: date = date.min) -> list[LateFact]:
    """The same, after their closes or dividends of that day or later have changed."""
    events = _recheck(Book().postings.filter(share__in=ids, effective_date__gte=since))
    return [*events, *on_settlements(ids, since=since)]


def on_settlements(
    share_ids: Collection[int] | None = None, *, since: date = date.min
) -> list[LateFact]:
    """The same for issued EDSPs alone. Without shares, for all of them."""
    # A dividend can count, or put in question one that counts, some days after the last trade.
    earliest = max(since, date.min + NEARBY) - NEARBY
    issued = IssuedEdsp.objects.filter(notice__effective_date__gte=earliest)
    if share_ids is not None:
        issued = issued.filter(series__contract__in=Book().ids_ever_on(share_ids))
    return [
        fact for pk in sorted(set(issued.values_list("notice", flat=True))) for fact in _refresh(pk)
    ]


def on_notices(ids: Collection[int]) -> list[LateFact]:
    return [fact for notice_id in ids for fact in _refresh(notice_id)]


def _recheck(postings: QuerySet[Posting]) -> list[LateFact]:
    return on_notices(list(postings.values_list("notice_id", flat=True)))


def _facts(notice: Notice) -> Iterator[Fact]:
    if notice.is_settlement:
        for each in edsp_standing.of_series(set(notice.edsps.values_list("series", flat=True))):
            if change := each.change:
                figures = each.current.figures if each.current else ()
                yield Fact(change.message, each.series.contract, figures)
    elif (posting := issued_posting(notice.pk)) and posting.effective_date:
        yield from Hindsight(posting, posting.effective_date).facts()


@transaction.atomic
def _refresh(notice_id: int) -> list[LateFact]:
    notice = Notice.objects.select_for_update(no_key=True).get(pk=notice_id)
    facts = {each.key: each for each in _facts(notice)}
    for gone in notice.late_facts.open().exclude(key__in=facts):
        gone.delete()
        summary = f"No longer so: {gone.message}"
        trail.record(actor=None, action="late_fact", subject=notice, summary=summary)
    known = set(notice.late_facts.values_list("key", flat=True))
    found = []
    for key, fact in (each for each in facts.items() if each[0] not in known):
        found.append(
            notice.late_facts.create(key=key, message=fact.message, contract=fact.contract)
        )
        trail.record(actor=None, action="late_fact", subject=notice, summary=fact.message)
    return found


def settle(notice: Notice) -> None:
    """A correction or a reversal has taken the place of the document that they were about."""
    notice.late_facts.open().delete()


@transaction.atomic
def dismiss(notice: Notice, *, user: User, ids: Collection[int], reason: str) -> None:
    """`ids` are those that the page showed, so that what came in since stays."""
    user.require(Role.PREPARER)
    if not reason.strip():
        raise RefusedError("Say why the notice can stand.", field="reason")
    facts = list(notice.late_facts.open().filter(pk__in=ids).select_for_update())
    if not facts:
        raise RefusedError("This has changed or been dealt with since the page was loaded.")
    for fact in facts:
        fact.dismissed_by, fact.dismissed_at, fact.reason = user, timezone.now(), reason
        fact.save()
        summary = f"Dismissed: {fact.message} Reason: {reason}"
        trail.record(actor=user, action="late_fact_dismissed", subject=notice, summary=summary)
