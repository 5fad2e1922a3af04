"""What must be in place before a notice is calculated or submitted."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import filterfalse
from operator import attrgetter

from castaff.documents.days_and_places import day
from castaff.errors import RefusedError
from castaff.market.book.order import built_upon, overtaken
from castaff.market.book.standing import Standing
from castaff.notices.checks.neighbours import duplicate_blocker
from castaff.notices.inputs import previews
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.o_classes import is_taken
from castaff.notices.inputs.shares import is_only_a_name
from castaff.notices.models import ExtraPrice, LotQuestion, Notice
from castaff.rules.contracts import Kind, SmallLot
from castaff.rules.errors import InputError
from castaff.rules.events.base import Method
from castaff.rules.expiries import series_name
from castaff.rules.numbers import Rounding, show
from castaff.rules.policy import Equalisation, LotTreatment, Rule

_WAYS_ON = {
    "currency": "Take it off the terms, and enter the event again for its own listing.",
    "special_dividend": "Change the terms, or correct the strike or price under Market data.",
    "dividends": "Check the forecasts under Fair value data, and the share's dividends.",
}

_WITHOUT_SCENARIOS = (Method.SUBTRACTION, Method.DELIVERABLE, Method.EARLY_EXPIRY)


@dataclass(frozen=True)
class Item:
    key: str
    label: str
    blocker: str
    """Empty once the item is done."""
    done: str = ""


def checklist(inputs: Inputs) -> list[Item]:
    """In the order of work. Items that do not apply to this notice are left out."""
    notice = inputs.notice
    effective = f"Effective {day(notice.effective_date)}"
    items = [Item("terms", "Terms", next(_terms_blockers(inputs), ""), effective)]
    if conditions := list(notice.conditions.all()):
        unmet = next((f"Not yet met: {each}" for each in conditions if not each.met_at), "")
        items.append(Item("conditions", "Conditions", unmet, "Met"))
    items.append(_ratio(inputs))
    if inputs.uses(ExtraPrice.EXPIRY):
        items.append(_expiry_price(inputs))
    if inputs.small_lots:
        items.append(Item("small_lots", "Small lots", next(_small_lots(inputs), ""), "Settled"))
    idle = f". No live series: {', '.join(inputs.passed_over)}" if inputs.passed_over else ""
    items.append(
        Item("prices", "Market data", next(_price_blockers(inputs), ""), f"Complete{idle}")
    )
    if notice.scenarios:
        items.append(Item("scenario", "Scenario", _scenario(inputs), f"Scenario {notice.scenario}"))
    if inputs.valuing:
        blocker = next(inputs.valuing.blockers(), "")
        items.append(Item("valuation", "Fair value data", blocker, "Complete"))
    if inputs.method is Method.DELIVERABLE or inputs.policy.has_deliverables:
        if codes := previews.new_codes(inputs):
            items.append(
                Item("codes", "New codes", _taken_code(inputs, codes), ", ".join(codes.values()))
            )
    elif any(map(inputs.divides_lot, inputs.contracts)):
        items.append(Item("lots", "Lots", _lots(inputs), inputs.policy.lot_treatment.label))
    if not any(map(blocks_calculation, items)) and (refusal := next(_refusals(inputs), "")):
        items.append(Item("rules", "Rules", refusal))
    return items


def blocks_calculation(item: Item) -> bool:
    """Figures can be prepared while a condition is still open."""
    return bool(item.blocker) and item.key != "conditions"


def require_ready(inputs: Inputs, *, to_calculate: bool = False) -> None:
    for item in checklist(inputs):
        if blocks_calculation(item) if to_calculate else item.blocker:
            raise RefusedError(f"{item.label}: {item.blocker}")


def _terms_blockers(inputs: Inputs) -> Iterator[str]:
    notice, event = inputs.notice, inputs.event
    if duplicate := duplicate_blocker(notice, inputs.neighbours):
        yield duplicate
    if notice.effective_date is None:
        yield "The effective date is still to be announced."
    takes_over = event.moves_to_other_share and inputs.method in (Method.RATIO, Method.DELIVERABLE)
    lacks_isin = any(event.terms()[name].kind == "isin" for name in inputs.missing)
    if notice.other_share is None and (takes_over or lacks_isin or inputs.method is Method.PACKAGE):
        yield f"The ISIN of {notice.other_name or f'the {event.other_company.lower()}'} is needed."
    if notice.scenarios and inputs.method in _WITHOUT_SCENARIOS:
        yield f"Scenarios have no use here ({inputs.method.label.lower()}). Set them to one."
    if event.only_renames and not (notice.new_isin or event.renames_to):
        yield "Give the new name or the new ISIN."
    yield from _isin_blockers(inputs)
    yield from _contract_blockers(inputs)


def _isin_blockers(inputs: Inputs) -> Iterator[str]:
    isin = "" if inputs.event.moves_to_other_share else inputs.notice.new_isin
    holder = inputs.book.share_with(isin) if isin else None
    if holder is None or holder == inputs.share:
        return
    if naming := Notice.objects.live().filter(other_share=holder).first():
        yield (
            f"Notice {naming.pk} takes the new ISIN for another share, {holder.name}. If they are "
            f"one, give that notice the ISIN {inputs.identity.isin} in its terms."
        )
    elif not is_only_a_name(holder):
        yield f"The new ISIN already belongs to {holder}. Change it, or mend that share."


def _contract_blockers(inputs: Inputs) -> Iterator[str]:
    notice = inputs.notice
    if notice.is_being_corrected and (later := built_upon(notice.pk)):
        yield later
    contracts = [each.contract for each in inputs.contracts]
    yield from overtaken(inputs.book, inputs.day, inputs.share, notice.other_share, contracts)
    for contract in inputs.named:
        if contract not in inputs.eligible.values():
            yield f"{contract} is not a listed contract on this share then. Take it off the terms."


def _ratio(inputs: Inputs) -> Item:
    by_ratio = inputs.method is Method.RATIO
    if inputs.ratio_is_confirmed and by_ratio:
        scaling = inputs.confirmed_scaling
        return Item("ratio", scaling.title, "", f"{scaling.value:f}")
    if inputs.ratio_is_confirmed:
        return Item("ratio", "Method", "", inputs.method.label)
    label = "Ratio" if by_ratio else "Method"
    with suppress(InputError):  # the form shows it
        label = inputs.scaling.title if by_ratio else label
    if missing := _missing_terms(inputs):
        return Item("ratio", label, f"Enter the {missing}.")
    if inputs.policy.rule_for(inputs.event.kind) is Rule.UNKNOWN:
        other = ", or change the event to an entered deliverable" * inputs.policy.has_deliverables
        return Item("ratio", label, f"Enter the {label.lower()} that the venue publishes{other}.")
    again = " again, because its inputs changed" if inputs.notice.ratio_basis else ""
    return Item("ratio", label, f"Confirm the {label.lower()}{again}.")


def _missing_terms(inputs: Inputs) -> str:
    """In the venue's words, for use in a sentence."""
    own, terms = {"cum_price": inputs.policy.cum_price_name}, inputs.event.terms()
    return " and ".join(own.get(name) or terms[name].label.lower() for name in inputs.missing)


def _expiry_price(inputs: Inputs) -> Item:
    which = ExtraPrice.EXPIRY
    if price := inputs.extra_price(which):
        return Item(which.value, which.label, "", f"{inputs.quote.unit} {show(price, 2)}")
    return Item(which.value, which.label, "Confirm the share's close on the last cum day.")


def needs_prices(inputs: Inputs, held: Standing) -> bool:
    """Whether the adjustment of this contract uses its settlement prices."""
    policy, kind = inputs.policy, held.contract.kind
    if inputs.method is Method.SUBTRACTION:
        return kind == Kind.FUTURE
    if inputs.method is Method.EARLY_EXPIRY:
        return kind == Kind.DIVIDEND_FUTURE or bool(held.terms.package or held.terms.cash)
    if not inputs.divides_lot(held):
        return False
    if not held.contract.is_option or inputs.small_lot_choice(held.contract.code) is SmallLot.CASH:
        return True
    rounds = policy.option_lot_decimals == 0 and policy.lot_treatment is not LotTreatment.UNCHANGED
    return rounds and policy.equalisation is not Equalisation.NONE


def can_borrow(inputs: Inputs, held: Standing) -> bool:
    return bool(held.parent_prices) and not inputs.notice.takes_parent_prices


def _price_blockers(inputs: Inputs) -> Iterator[str]:
    if inputs.notice.effective_date is None:
        yield "Waits for the effective date."
    if not any(each.series for each in inputs.contracts):
        for held in filter(inputs.needs_series, inputs.contracts):
            yield f"{held.contract} has no live series yet. List them, or cancel the notice."
    for held in (each for each in inputs.contracts if each.series):
        code = held.contract.code
        priced = needs_prices(inputs, held)
        decides = inputs.method is Method.PACKAGE and not held.terms.package
        if priced and (gaps := [s for s in held.series if s.settlement_price is None]):
            first = series_name(gaps[0].expiry, gaps[0].right, gaps[0].strike)
            more = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
            offer = f" Those of {held.contract.parent} can be used." * can_borrow(inputs, held)
            yield f"No settlement price of {day(held.cum_date)} for {code} {first}{more}.{offer}"
        elif decides:
            counts = [series.open_interest for series in held.series]
            if None in counts and not any(counts):
                yield f"The open interest of {day(inputs.open_interest_date)} is needed for {code}."


def _refusals(inputs: Inputs) -> Iterator[str]:
    """The rules are tried on the inputs, so that a clear list means a job that succeeds."""
    if error := previews.obstacle(inputs):
        way_on = _WAYS_ON.get(error.field.rpartition(".")[2], "Change the terms.")
        if "fx rate" in error.cause:
            way_on = "Give that rate, and confirm the method again."
        yield f"{error.sentence()} {way_on}"
    ratio, decimals = inputs.ratio or 1, inputs.policy.price_decimals
    for held in (each for each in inputs.by_lot if each.contract.is_option):
        step = held.contract.tick if decimals is None else Decimal(1).scaleb(-decimals)
        strikes = set(map(attrgetter("strike"), held.listed))
        lowest = min(filterfalse(inputs.policy.keeps_strike, strikes), default=None)
        if (
            lowest
            and inputs.divides_lot(held)
            and not Rounding(step, inputs.policy.halves)(lowest * ratio)
        ):
            where = "on the contract's page" if decimals is None else "in the policy"
            yield (
                f"The strike {show(lowest)} of {held.contract} would round to zero. Its strike "
                f"step must be finer than {show(step)}: mend that {where}."
            )


def _small_lots(inputs: Inputs) -> Iterator[str]:
    divided = inputs.policy.lot_treatment is not LotTreatment.UNCHANGED
    for code, lot in inputs.small_lots.items():
        if divided and not inputs.small_lot_choice(code):
            yield (
                f"The lot of {code}, {show(lot)}, would round to nothing. Close it out in cash, "
                "or keep it as a fraction."
            )


def _scenario(inputs: Inputs) -> str:
    package = inputs.notice.in_package_scenario
    if package is None:
        return "Choose a scenario."
    return previews.scenario_obstacle(inputs, package=package)


def _taken_code(inputs: Inputs, parents: Collection[str]) -> str:
    notice = inputs.notice
    settled = inputs.o_class_codes if notice.is_being_corrected else notice.o_class_codes
    for parent, code in settled.items():
        if parent in parents and is_taken(notice, inputs.book, parent, code):
            what = "O-class code" if inputs.policy.has_o_classes else "code"
            return f"The {what} {code} has been taken. Choose another."
    return ""


def _lots(inputs: Inputs) -> str:
    notice = inputs.notice
    if taken := _taken_code(inputs, inputs.eligible):
        return taken
    if notice.lot_treatment or not inputs.lot_question:
        return ""
    if notice.lot_question == LotQuestion.O_CLASS:
        outcome = previews.sample_outcome(inputs)
        if outcome and all(each.after.adjusted_lot <= each.before.standard for each in outcome):
            return ""
    return f"{notice.get_lot_question_display()} Choose a treatment."
