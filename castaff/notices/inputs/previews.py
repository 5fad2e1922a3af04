"""What each scenario or lot treatment would do, shown before staff choose. Nothing is stored."""

from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter

from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import Snapshot
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.snapshots import snapshot_of
from castaff.rules.adjust import adjust
from castaff.rules.contracts import Contract, Series
from castaff.rules.errors import InputError
from castaff.rules.policy import LotTreatment

_BY_SERIES = ("series_ids", "versions")


@dataclass(frozen=True)
class ScenarioPreview:
    number: int
    package: bool
    recommended: bool
    obstacle: str
    outcome: Outcome | None


@dataclass(frozen=True)
class LotPreview:
    treatment: LotTreatment
    is_policy: bool
    outcome: Outcome


def open_interest(inputs: Inputs) -> Decimal | None:
    """The total on the deciding day. None where gaps could hide the only open position."""
    counts = [series.open_interest for each in inputs.contracts for series in each.series]
    total = sum((count for count in counts if count), Decimal(0))
    return total if total or (counts and None not in counts) else None


def recommended_scenario(inputs: Inputs) -> int | None:
    """A package is made only where there is open interest."""
    total = open_interest(inputs)
    if total is None and not inputs.has_packages:
        return None
    package = inputs.has_packages or bool(total)
    scenarios: list[bool] = inputs.notice.scenarios
    return scenarios.index(package) + 1 if package in scenarios else None


def scenario_obstacle(inputs: Inputs, *, package: bool) -> str:
    if inputs.has_packages:
        return "" if package else "The contracts are packages already."
    if package and not (inputs.other_identity and inputs.notice.package_weight):
        return "Add the ISIN and weight of the package's other component to the terms."
    return ""


def scenario_previews(inputs: Inputs) -> list[ScenarioPreview]:
    recommended = recommended_scenario(inputs)
    previews = []
    for number, package in enumerate(inputs.notice.scenarios, start=1):
        obstacle = scenario_obstacle(inputs, package=package)
        outcome = None if obstacle else _try(snapshot_of(inputs, package=package))
        previews.append(ScenarioPreview(number, package, number == recommended, obstacle, outcome))
    return previews


def lot_previews(inputs: Inputs) -> list[LotPreview]:
    """Empty until there is a ratio, and where no lot is divided by it."""
    previews = []
    for treatment in _treatments_on_offer(inputs):
        outcome = _try(inputs.snapshot, treatment)
        if outcome and outcome.by_ratio:
            is_policy = treatment is inputs.base_policy.lot_treatment
            previews.append(LotPreview(treatment, is_policy, outcome))
    return previews


def _treatments_on_offer(inputs: Inputs) -> list[LotTreatment]:
    if inputs.base_policy.has_deliverables:
        return []
    if inputs.base_policy.has_o_classes or inputs.policy.has_o_classes:
        return list(LotTreatment)
    return [LotTreatment.IN_PLACE, LotTreatment.UNCHANGED]


def sample_outcome(inputs: Inputs) -> Outcome | None:
    return _try(inputs.snapshot)


def new_codes(inputs: Inputs) -> dict[str, str]:
    """By the old code, where positions move. Empty until the terms are complete."""
    outcome = sample_outcome(inputs)
    return {old: new for new, old in outcome.o_classes.items()} if outcome else {}


def obstacle(inputs: Inputs) -> InputError | None:
    """What the rules would refuse, if the job ran now."""
    try:
        _sample(inputs.snapshot)
    except InputError as error:
        return error
    return None


def _try(snapshot: Snapshot, treatment: LotTreatment | None = None) -> Outcome | None:
    try:
        return _sample(snapshot, treatment)
    except InputError:
        return None


def _sample(snapshot: Snapshot, treatment: LotTreatment | None = None) -> Outcome:
    """On a few series alone, which is enough to show lots and values, and to meet any refusal."""
    case = snapshot.case
    contracts = tuple(
        each.model_copy(
            update={"series": _one_of_each(each) if case.valuation else _first_and_lowest(each)}
        )
        for each in case.contracts
    )
    policy = case.policy.model_copy(
        update={"lot_treatment": treatment or case.policy.lot_treatment}
    )
    case = case.model_copy(update={"contracts": contracts, "policy": policy})
    # Ids and versions play no part in a preview, but a remembered one would carry them all.
    few = tuple(
        facts.model_copy(update={n: getattr(facts, n)[: len(each.series)] for n in _BY_SERIES})
        for facts, each in zip(snapshot.facts.contracts, contracts, strict=True)
    )
    facts = snapshot.facts.model_copy(update={"contracts": few})
    return Outcome(Snapshot(facts=facts, case=case), adjust(case))


def _first_and_lowest(contract: Contract) -> tuple[Series, ...]:
    """A deduction can leave nothing of the lowest strike or price alone."""
    figure = attrgetter("strike" if contract.is_option else "settlement_price")
    rest = contract.series[3:]
    by_figure = dict(zip(map(figure, rest), rest, strict=True))
    by_figure.pop(None, None)
    # The very lowest may be a low exercise price, which stays.
    return (*contract.series[:3], *(by_figure[each] for each in sorted(by_figure)[:3]))


def _one_of_each(contract: Contract) -> tuple[Series, ...]:
    """A fair value can fail for one expiry alone, or only where a volatility is implied."""
    return tuple({(each.expiry, not each.volatility): each for each in contract.series}.values())
