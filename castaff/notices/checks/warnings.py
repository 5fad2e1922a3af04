"""The warnings that a preparer must accept, each by name, before submitting."""

from collections.abc import Iterator

from django.utils import timezone

from castaff.documents.days_and_places import city, day
from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import digest
from castaff.notices.checks.against_dividends import prices_against_list, terms_against_list
from castaff.notices.checks.against_sources import departures, discrepancies
from castaff.notices.checks.neighbours import neighbour_warnings
from castaff.notices.checks.plausibility import (
    close_differs,
    close_jumped,
    far_expiry_price,
    from_the_rules,
    unadjusted_cum_price,
)
from castaff.notices.checks.sender_figures import SenderFigures
from castaff.notices.inputs import previews
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.fractions_due import fractions_due
from castaff.notices.models import Calculation, LateFact, Notice
from castaff.rules.calendars import unknown_holidays
from castaff.rules.currencies import same_currency
from castaff.rules.errors import Finding
from castaff.rules.events.base import Method

# The form or the readiness list makes staff settle these, so they need no second tick.
_SETTLED_ELSEWHERE = {"invalid_isin", "lot_not_stated", "not_read", "o_class_not_stated"}


def key_of(warning: Finding) -> str:
    """A tick holds for this very wording, and not for a later warning with the same code."""
    return f"{warning.code}-{digest(warning.message)[:10]}"


def warnings_for(inputs: Inputs, calculation: Calculation) -> list[Finding]:
    return warnings_on_outcome(inputs, calculation.brief)


def warnings_on_outcome(inputs: Inputs, outcome: Outcome) -> list[Finding]:
    snapshot = outcome.snapshot
    found = [*from_the_rules(outcome), *unadjusted_cum_price(outcome)]
    found += close_differs(snapshot, inputs.share)
    found += close_jumped(inputs)
    found += far_expiry_price(snapshot)
    found += _unpriced_fractions(outcome)
    contracts = {each.contract.pk: each.contract for each in inputs.contracts}
    found += prices_against_list(snapshot, inputs.book, contracts)
    found += warnings_on_terms(inputs)
    effective = inputs.notice.effective_date
    if effective and effective < timezone.localdate():
        message = f"The effective date, {day(effective)}, has passed."
        found.append(Finding("effective_date_passed", message))
    return found


def warnings_on_terms(inputs: Inputs) -> list[Finding]:
    """The part that can be shown before there is a calculation."""
    found = [
        *neighbour_warnings(inputs.notice, inputs.neighbours),
        *_from_sources(inputs),
        *(c.warning for c in SenderFigures(inputs.notice).against_inputs(inputs) if c.warning),
        *terms_against_list(inputs.bare_case, inputs.share, inputs.notice.pk),
        *_on_decisions(inputs),
        *_on_market_data(inputs),
        *_on_dates(inputs),
        *_on_earlier_notices(inputs),
    ]
    return list(dict.fromkeys(found))


def _unpriced_fractions(outcome: Outcome) -> Iterator[Finding]:
    for each in (each for each in fractions_due(outcome) if not each.takes_the_price):
        yield Finding(
            "fraction_without_price",
            f"{each}. This notice takes no price for that share, so the fraction stays open.",
        )


def _from_sources(inputs: Inputs) -> Iterator[Finding]:
    notice = inputs.notice
    sources = list(notice.sources.all())
    for source, each in departures(notice.event, [each for each in sources if each.settled]):
        yield Finding(
            "departs_from_source",
            f"{each.label}: {each.current or 'nothing'} is used, but {source} has {each.proposed}.",
        )
    for source in sources:
        reading = source.reading
        yield from (each for each in reading.warnings if each.code not in _SETTLED_ELSEWHERE)
        if reading.function == "cancellation":
            yield Finding("source_cancels", f"The source {source} cancels this event.")
        elif not source.settled and (found := discrepancies(notice, reading)):
            fields = ", ".join(each.label.lower() for each in found)
            yield Finding(
                "source_differs",
                f"The source {source} is not compared yet, and differs in: {fields}.",
            )


def _on_decisions(inputs: Inputs) -> Iterator[Finding]:
    notice = inputs.notice
    if notice.scenario and previews.recommended_scenario(inputs) not in (None, notice.scenario):
        yield Finding(
            "scenario_not_recommended",
            f"Scenario {notice.scenario} is chosen, but open interest points to the other one.",
        )
    included = {each.contract.code for each in inputs.contracts}
    if left_out := sorted(inputs.eligible.keys() - included):
        yield Finding(
            "contract_left_out", f"On this share, but not adjusted: {', '.join(left_out)}."
        )


def _on_market_data(inputs: Inputs) -> Iterator[Finding]:
    # An O-class is meant to run out. A standard contract may only lack its prices.
    for held in (each for each in inputs.passed_over.values() if not each.contract.parent_id):
        yield Finding(
            "contract_passed_over",
            f"{held.contract} has no live series on record, so it is passed over. If it has any, "
            "enter or import their prices.",
        )
    for held in (each for each in inputs.contracts if each.listed_later):
        yield Finding(
            "series_listed_later",
            f"{held.contract} has {held.listed_later:,} series whose first price is from after "
            "the cum date. They are taken as listed after the event, and are not adjusted.",
        )
    for held in (each for each in inputs.contracts if not each.terms.package):
        contract, unit = held.contract, held.terms.listing.currency
        if not same_currency(contract.currency, unit):
            yield Finding(
                "contract_currency",
                f"{contract} is quoted in {contract.currency}, but its share in "
                f"{unit}. Have it mended if that is wrong.",
            )
    other = inputs.notice.other_share
    joins = (
        inputs.event.moves_to_other_share
        or inputs.method in (Method.PACKAGE, Method.DELIVERABLE)
        or inputs.supplies_package
    )
    if (
        other
        and joins
        and inputs.method is not Method.EARLY_EXPIRY
        and not other.listings_with(None, inputs.listing.currency)
    ):
        yield Finding(
            "other_currency",
            f"{other.name} is quoted in {other.home.currency}, but the contracts stay in their own "
            "currency. Their EDSP will be converted at the exchange rate on record.",
        )
    for forecast, declared in inputs.valuing.doubled_dividends() if inputs.valuing else ():
        yield Finding(
            "forecast_near_dividend",
            f"Both the forecast of {day(forecast)} and the dividend declared for {day(declared)} "
            "count. If they are one dividend, remove the forecast.",
        )


def _on_dates(inputs: Inputs) -> Iterator[Finding]:
    effective = inputs.notice.effective_date
    if effective is None:
        return
    bidder = inputs.notice.other_share if inputs.event.moves_to_other_share else None
    if bidder and (
        own := Notice.objects.live().filter(share=bidder, effective_date=effective).first()
    ):
        yield Finding(
            "bidder_event_same_day",
            f"Notice {own.pk} changes {bidder.name} on the same day. If this offer's terms are in "
            "its old shares, issue this notice first, and name these contracts in that one too.",
        )
    markets = {inputs.listing.market, *(each.contract.market for each in inputs.contracts)}
    calendars = [inputs.calendars[mic] for mic in markets]
    days = ((each, on) for each in calendars for on in (each.session_before(effective), effective))
    yield from (Finding("holidays_unknown", message) for message in unknown_holidays(days))
    for mic in sorted(markets):
        if not inputs.calendars[mic].is_open(effective):
            yield Finding(
                "effective_date_closed",
                f"{city(mic)} is closed on the effective date, {day(effective)}.",
            )


def _on_earlier_notices(inputs: Inputs) -> Iterator[Finding]:
    doubts = LateFact.objects.open().filter(notice__share=inputs.share)
    for fact in doubts.exclude(notice=inputs.notice):
        yield Finding(
            "earlier_notice_in_doubt",
            f"{fact} Correct notice {fact.notice_id} first: once this one has built on it, that "
            "takes a reversal.",
        )
