"""What stops an EDSP from being submitted, and what a preparer must accept before it is.

The checks that need nothing but its inputs are in `rules.edsp`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from fractions import Fraction

from django.db.models import Q
from django.utils import timezone

from castaff.documents.days_and_places import day
from castaff.market.book.reading import Book
from castaff.market.data.dividends import question
from castaff.market.data.exchange_rates import fixing
from castaff.market.data.settlement import Settlement
from castaff.market.models import Dividend
from castaff.notices.checks.against_dividends import terms_against_list
from castaff.notices.inputs.dividends import issued_case
from castaff.notices.models import LateFact, Notice
from castaff.rules.checks.figures import NEAR
from castaff.rules.errors import Finding
from castaff.rules.money import Quote
from castaff.rules.numbers import show, trimmed

YEAR = timedelta(weeks=52)


def gaps(book: Book, found: Settlement) -> Iterator[Finding]:
    last, today = found.series.last_trading_day, timezone.localdate()
    for listing in found.lacking_prices:
        name = book.identity(listing.share_id).name
        what = f"{found.basis.label.lower()} of {name}, {listing.place}, on {day(last)}"
        yield Finding("price_missing", f"It waits for the {what}.")
    for pair, on in found.lacking_rates:
        yield Finding("rate_missing", f"It waits for the exchange rate {pair} of {day(on)}.")
    for each in found.dividends:
        if (
            each.stands
            and each.is_ordinary
            and each.is_forecast
            and min(each.ex_date, last) <= today
        ):
            yield Finding(
                "forecast_overdue", f"The {each.summary}, does not count. Declare or cancel it."
            )
    for each in questions_on(book, found):
        yield Finding("dividend_in_question", question(each))


def questions_on(book: Book, found: Settlement) -> list[Dividend]:
    """Also one from outside the period, to which a dividend inside it may have moved."""
    rows = (each for pk in found.share_ids for each in book.share(pk).dividends.all())
    return [each for each in rows if each.twin and {each, each.twin} & set(found.dividends)]


def unsettled_notices(share_ids: Collection[int]) -> dict[int, list[Notice]]:
    """By share, those that are open or in doubt."""
    unsettled = Q(state__in=Notice.OPEN) | Q(pk__in=LateFact.objects.open().values("notice"))
    by_share = defaultdict(list)
    for each in Notice.objects.live().filter(unsettled, share__in=share_ids).order_by("pk"):
        by_share[each.share_id or 0].append(each)
    return by_share


def doubts(book: Book, found: Settlement, notices: dict[int, list[Notice]]) -> Iterator[Finding]:
    last = found.series.last_trading_day
    first = found.period[0] if found.period else last - YEAR
    yield from found.result.warnings if found.result else ()
    for pk in found.share_ids or [each.share_id for each in found.listings]:
        for each in notices.get(pk, ()):
            if each.effective_date and first <= each.effective_date <= last:
                state = "still open" if each.is_open else "in doubt"
                yield Finding(
                    "notice_unsettled",
                    f"Notice {each.pk} ({each.event_title.lower()}, effective "
                    f"{day(each.effective_date)}) is {state}, and may change this EDSP.",
                )
    yield from _on_fractions(book, found)
    for (pair, on), recorded in found.fixings.items():
        if recorded and recorded.day != on:
            yield Finding(
                "old_exchange_rate",
                f"No rate {pair} is on record for {day(on)}, so that of "
                f"{day(recorded.day)} is used.",
            )
    if found.period:
        yield from _on_the_list(book, found, *found.period)
        yield from _on_adjustments(book, found)
        yield from _against_notices(book, found, first)


def _on_the_list(book: Book, found: Settlement, first: date, last: date) -> Iterator[Finding]:
    counted = [each for each in found.dividends if each.counts]
    for share in map(book.share, found.share_ids):
        now = [e for e in share.dividends.all() if e.counts and first <= e.ex_date <= last]
        before = [
            e for e in share.dividends.all() if e.counts and first <= e.ex_date + YEAR <= last
        ]
        if counted and len(now) < len(before) and last <= timezone.localdate():
            yield Finding(
                "fewer_dividends",
                f"{book.identity(share.pk).name} has {len(now)} on record in this period, and had "
                f"{len(before)} ordinary dividends a year earlier. Is one missing?",
            )
    for each in counted:
        own = each.issuers_amount
        if own and (recorded := fixing(each.currency, each.converted_currency, each.ex_date)):
            at_rate = Quote(each.converted_currency, recorded.fx).convert(each.money)
            if not 1 / NEAR < Fraction(own.value) / at_rate < NEAR:
                yield Finding(
                    "conversion_differs",
                    f"The {each.summary}, counts as {own}, but the rate on record makes it "
                    f"{show(at_rate, 2)}.",
                )


def _on_fractions(book: Book, found: Settlement) -> Iterator[Finding]:
    contract = found.series.contract
    terms = book.terms(contract, found.series.last_trading_day)
    for share_id, weight in terms.weights.items() if contract.numbered and not found.period else ():
        if fraction := weight * Fraction(terms.lot) % 1:
            yield Finding(
                "fraction_not_fixed",
                f"The cash for {show(trimmed(fraction, 4))} of a share of "
                f"{book.identity(share_id).name} is not fixed, so it counts at the share's price. "
                "A correction of the notice can give the price that was paid for it.",
            )


def _on_adjustments(book: Book, found: Settlement) -> Iterator[Finding]:
    contract, last = found.series.contract, found.series.last_trading_day
    oldest = min((each.ex_date for each in found.dividends if each.counts), default=date.max)
    for each in (each for each in found.dividends if each.stands and not each.is_ordinary):
        adjusted = each.notice_id or any(
            e.valid_from == each.ex_date for e in book.ratios(each.share_id)
        )
        if not adjusted:
            yield Finding(
                "special_without_notice",
                f"No notice was issued for the {each.summary}. It does not count, and no ratio "
                "makes up for it.",
            )
    for posting in found.missed:
        if contract.pk in posting.left_out and oldest <= (posting.effective_date or date.min):
            yield Finding(
                "ratio_without_adjustment",
                f"{posting} left {contract} out, but its ratio scales the share's "
                "earlier dividends.",
            )
    for entry, before, after in book.steps(contract, last):
        changed = any(after.weights.get(pk, each) != each for pk, each in before.weights.items())
        if changed and oldest < entry.valid_from and not entry.reweighs_deliverable:
            yield Finding(
                "package_scales_past_dividends",
                f"The weights of {entry.posting} also apply to the dividends from before "
                f"{day(entry.valid_from)}.",
            )


def _against_notices(book: Book, found: Settlement, first: date) -> Iterator[Finding]:
    """Even what a preparer accepted then, and what no import has turned into a late fact."""
    for share in map(book.share, found.share_ids):
        for posting in (each.posting for each in book.ratios(share.pk) if each.valid_from >= first):
            case = issued_case(posting)
            if case.effective_date and case.effective_date <= found.series.last_trading_day:
                for each in terms_against_list(case, share, posting.notice_id, issued=True):
                    yield Finding(each.code, f"{posting}: {each.message}")
