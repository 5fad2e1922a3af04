"""The ratio, cum price and adjusted lots that a sender states, each beside our own figure."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from castaff.documents.days_and_places import day
from castaff.documents.scaling import Scaling
from castaff.documents.snapshot import Snapshot
from castaff.notices.checks.against_sources import same_value, terms_said
from castaff.notices.checks.plausibility import official_close
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Notice
from castaff.rules import lots
from castaff.rules.adjust import adjust
from castaff.rules.case import Case
from castaff.rules.contracts import Contract
from castaff.rules.errors import Finding, InputError
from castaff.rules.events.base import Event, Method
from castaff.rules.money import Money, Quote
from castaff.rules.numbers import Rounding, decimals_of, plain, rounds_to, show, trimmed
from castaff.rules.policy import Policy
from castaff.rules.ratio import Derivation, Scale, agrees, derive, is_inverse

# Typed the wrong way round, these give exactly the inverse ratio.
_REVERSIBLE = ("new_shares", "old_shares", "ratio")


@dataclass(frozen=True)
class Comparison:
    label: str
    theirs: str
    ours: str = ""
    verdict: str = "Nothing to compare yet"
    differs: bool = False
    warning: Finding | None = None


def _compared(label: str, theirs: str, ours: str, same: bool, warning: Finding) -> Comparison:
    if same:
        return Comparison(label, theirs, ours, "Agrees")
    return Comparison(label, theirs, ours, "Differs", True, warning)


def stated_ratio(notice: Notice) -> Decimal | None:
    """With the sender's decimals. Storing drops trailing zeros, so a typed one has four or more."""
    if (stored := notice.stated_ratio) is None:
        return None
    read = (each.reading.stated_ratio for each in notice.sources.all())
    padded = Rounding.to_decimals(max(decimals_of(stored), 4))(stored)
    return next((each for each in read if each == stored), padded)


class SenderFigures:
    def __init__(self, notice: Notice) -> None:
        self.notice = notice
        self.sources = [each for each in notice.sources.all() if each.settled]
        # Once an event is put off, the figures of its first date no longer count.
        days = (None, notice.effective_date)
        current = [each for each in self.sources if each.reading.effective_date in days]
        _, price = terms_said(notice.event, current).get("cum_price", (None, None))
        self.cum_price = price if isinstance(price, Money) else None
        named = (contract for each in current for contract in each.reading.contracts)
        self.lots = {each.code: each.adjusted_lot for each in named if each.adjusted_lot}

    def against_inputs(self, inputs: Inputs) -> list[Comparison]:
        """Empty for terms that cannot be true together, which the readiness list reports."""
        if self.notice.stated_ratio or self.cum_price or self.lots:
            with suppress(InputError):
                return self.against(inputs.snapshot)
        return []

    def against(self, snapshot: Snapshot) -> list[Comparison]:
        case = snapshot.case
        try:
            derivation = derive(case.event, case.quote, case.policy)
        except InputError:
            derivation = Derivation(Method.RATIO, ())
        scaling, rows = Scaling.of(case, derivation), []
        if stated := stated_ratio(self.notice):
            none = Comparison("Ratio", show(stated), verdict="No ratio applies")
            by_ratio = derivation.method is Method.RATIO
            rows.append(self._ratio(stated, scaling, case.event) if by_ratio else none)
        if self.cum_price:
            rows.append(self._cum_price(self.cum_price, snapshot))
        return [*rows, *self._lots(case, derivation.method, scaling.scale)]

    def _ratio(self, stated: Decimal, scaling: Scaling, event: Event) -> Comparison:
        """Where the venue divides by a factor, that is what its senders state."""
        if (ratio := scaling.value) is None:
            return Comparison(scaling.title, show(stated))
        row = scaling.title, show(stated), show(ratio)
        theirs, ours = f"{scaling.name} {plain(trimmed(stated))}", plain(trimmed(ratio))
        message = f"The notice states the {theirs}, but {ours} is used."
        if agrees(stated, ratio) or not is_inverse(stated, ratio):
            return _compared(*row, agrees(stated, ratio), Finding("stated_ratio_differs", message))
        if not self._may_be_reversed(event):
            return Comparison(*row, "Agrees, as its inverse")
        message = (
            f"The notice states the {theirs}, the inverse of the {ours} that is used. "
            "Some senders do so. Check that the terms are not the wrong way round."
        )
        return Comparison(*row, "The inverse", True, Finding("stated_ratio_inverse", message))

    def _may_be_reversed(self, event: Event) -> bool:
        said = terms_said(event, self.sources)
        given = {name: each for name in _REVERSIBLE if (each := getattr(event, name, None))}
        return not all(n in said and same_value(each, said[n][1]) for n, each in given.items())

    def _cum_price(self, theirs: Money, snapshot: Snapshot) -> Comparison:
        case, share = snapshot.case, self.notice.share
        is_close = not case.policy.cum_price_name
        close = official_close(snapshot, share) if share and is_close else None
        used = case.event.in_unit(case.currency).amounts().get("cum_price")
        if (ours := close or used) is None:
            return Comparison("Cum price", str(theirs))
        row = "Cum price", str(theirs), f"{ours}, on record" if close else str(ours)
        unit = Quote(theirs.currency or case.currency)
        if unit.is_foreign(ours):
            return Comparison(*row, "In another currency")
        same = rounds_to(unit.convert(ours), theirs.value)
        if used and not same:
            # Whichever is used, `close_differs` or `departs_from_source` asks for the tick.
            return Comparison(*row, "Differs", True)
        message = (
            f"The notice gives a cum price of {theirs}, but the official close of "
            f"{day(snapshot.facts.cum_date)} is {ours}."
        )
        return _compared(*row, same, Finding("stated_cum_price_differs", message))

    def _lots(self, case: Case, method: Method, scale: Scale | None) -> Iterator[Comparison]:
        contracts = {each.code: each for each in case.contracts}
        for code in sorted(contracts.keys() & self.lots.keys()):
            label, theirs = f"Lot of {code}", self.lots[code]
            if method is Method.DELIVERABLE or case.policy.has_deliverables:
                ours = _what_a_standard_contract_delivers(contracts[code], case)
            elif method is Method.RATIO:
                ours = _what_a_standard_lot_becomes(contracts[code], scale, case.policy)
            else:
                ours = [contracts[code].standard]
            if not ours:
                yield Comparison(label, show(theirs))
                continue
            same = next((each for each in ours if rounds_to(each, theirs)), None)
            message = (
                f"The notice says that the lot of {code} becomes {show(theirs)}, but here it "
                f"becomes {show(ours[0])}."
            )
            warning = Finding("stated_lot_differs", message)
            yield _compared(label, show(theirs), show(same or ours[0]), bool(same), warning)


def _what_a_standard_contract_delivers(contract: Contract, case: Case) -> list[Decimal]:
    """A sender may call the number of shares the lot, or the multiplier."""
    plain_terms = dict.fromkeys(("package", "cash", "multiplier"))
    standard = contract.model_copy(update=plain_terms | {"lot": contract.standard, "series": ()})
    try:
        (result,) = adjust(
            case.model_copy(update={"contracts": (standard,), "valuation": None})
        ).contracts
    except InputError:
        return []
    shares = result.deliverable.shares if result.deliverable else ()
    return [*(each.quantity for each in shares), *(each.lot for each in result.holdings)]


def _what_a_standard_lot_becomes(
    contract: Contract, scale: Scale | None, policy: Policy
) -> list[Decimal]:
    """Where positions are multiplied instead, a sender may give the whole or each part."""
    if scale is None:
        return []
    if contract.package:
        return [contract.standard]
    standard = contract.model_copy(update={"lot": contract.standard})
    try:
        lot = lots.adjusted_lot(standard, scale, policy)
    except InputError:
        return []
    first, *rest = lots.holdings(standard, lot, policy.lot_treatment)
    return [lot] if rest else [lot, first.lot]
