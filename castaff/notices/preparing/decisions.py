"""What staff decide on an announced notice: conditions, scenario, ratio and lots."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils import timezone

from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.o_classes import is_taken
from castaff.notices.lifecycle.transitions import transition
from castaff.notices.models import Notice, RatioSource
from castaff.rules.contracts import SmallLot
from castaff.rules.errors import InputError
from castaff.rules.events.base import Method
from castaff.rules.numbers import plain
from castaff.rules.policy import LotTreatment


def mark_condition(
    notice: Notice, *, user: User, revision: int, condition_id: int, met: bool, evidence: str = ""
) -> None:
    with transition(notice, user=user, revision=revision) as step:
        condition = step.notice.conditions.filter(pk=condition_id).first()
        if condition is None:
            raise RefusedError("That condition is not one of this notice's.")
        condition.met_by, condition.met_at = (user, timezone.now()) if met else (None, None)
        condition.evidence = evidence if met else ""
        condition.save()
        summary = f"Marked a condition as {'met' if met else 'not met'}. {condition.evidence}"
        step.record_edit("condition_marked", summary.strip())


def choose_scenario(notice: Notice, *, user: User, revision: int, number: int, reason: str) -> None:
    with transition(notice, user=user, revision=revision) as step:
        if not 1 <= number <= len(step.notice.scenarios):
            raise RefusedError(f"The notice has no scenario {number}.", field="scenario")
        if not reason.strip():
            raise RefusedError("Say why this scenario applies.", field="reason")
        step.notice.scenario, step.notice.scenario_reason = number, reason
        step.record_edit("scenario_chosen", f"Chose scenario {number}")


@dataclass(frozen=True, kw_only=True)
class LateFigures:
    """What comes in after the notice: closing prices, terms that were to be announced, rates."""

    terms: Mapping[str, str | None] = field(default_factory=dict)
    fx: Mapping[str, Decimal] = field(default_factory=dict)
    source: str = ""

    def put_on(self, notice: Notice) -> Inputs:
        """Set them on the instance without saving it."""
        event = notice.event.parse(notice.terms | dict(self.terms))
        notice.terms = event.in_unit(Inputs(notice).quote.unit).to_json()
        notice.fx = {pair: plain(rate) for pair, rate in self.fx.items()}
        notice.price_source = self.source
        return Inputs(notice)


def confirm_ratio(
    notice: Notice,
    *,
    user: User,
    revision: int,
    figures: LateFigures,
    source: RatioSource = RatioSource.COMPUTED,
    entered: Decimal | None = None,
    reason: str = "",
) -> None:
    """Store the late figures and settle the ratio, or the method where there is no ratio."""
    with transition(notice, user=user, revision=revision) as step:
        notice = step.notice
        settle_ratio(notice, figures=figures, source=source, entered=entered, reason=reason)
        inputs = Inputs(notice)
        what = inputs.method.label.lower()
        if notice.ratio:
            what = f"the {inputs.confirmed_scaling.name} {inputs.confirmed_scaling.value:f}"
        step.record_edit("ratio_confirmed", f"Confirmed {what}")


def settle_ratio(
    notice: Notice,
    *,
    figures: LateFigures,
    source: RatioSource = RatioSource.COMPUTED,
    entered: Decimal | None = None,
    reason: str = "",
) -> None:
    """On the instance, without saving it."""
    try:
        inputs = figures.put_on(notice)
        derivation = inputs.derivation
    except InputError as error:
        raise _refusal(notice, error) from None
    by_ratio = derivation.method is Method.RATIO
    if (source is RatioSource.COMPUTED or not by_ratio) and (gaps := derivation.gaps):
        raise _refusal(notice, gaps[0])
    if notice.fx and not notice.price_source:
        raise RefusedError("Say where the exchange rate comes from.", field="price_source")
    notice.ratio = _chosen_ratio(inputs, source, entered, reason) if by_ratio else None
    notice.ratio_source = source if by_ratio else ""
    notice.ratio_reason = reason if notice.ratio != derivation.ratio else ""
    notice.ratio_basis = inputs.ratio_basis


def _refusal(notice: Notice, error: InputError) -> RefusedError:
    name = error.field.removeprefix("event.")
    term = notice.event.terms().get(name)
    return RefusedError(error.sentence(term.label if term else "Terms"), field=name)


def _chosen_ratio(
    inputs: Inputs, source: RatioSource, entered: Decimal | None, reason: str
) -> Decimal:
    computed = inputs.derivation.ratio
    if source is not RatioSource.COMPUTED and inputs.scaling.divides:
        # A ratio in its place would be its inverse, and one is easily typed for the other.
        raise RefusedError(
            f"Prices are divided by the computed {inputs.scaling.name}, and another is only "
            "compared. Change the terms, or enter the event with a ratio."
        )
    ratio = {
        RatioSource.COMPUTED: computed,
        RatioSource.STATED: inputs.notice.stated_ratio,
        RatioSource.ENTERED: entered,
    }[source]
    if not ratio:
        raise RefusedError(f"There is no {source.value} ratio to use.", field="entered")
    if source is not RatioSource.ENTERED and entered not in (None, ratio):
        raise RefusedError("Choose the entered ratio to use it, or clear it.", field="entered")
    if (rounded := inputs.policy.ratio_rounding(ratio)) != ratio:
        decimals = inputs.policy.ratio_decimals
        raise RefusedError(f"The policy allows {decimals} decimals in a ratio.", field="entered")
    if ratio != computed and not reason.strip():
        fault = f"differs from the computed {computed:f}" if computed else "cannot be checked"
        raise RefusedError(
            f"The ratio {ratio:f} {fault}. Give the approver a reason.", field="reason"
        )
    return rounded


def choose_lots(
    notice: Notice,
    *,
    user: User,
    revision: int,
    treatment: LotTreatment,
    o_class_codes: Mapping[str, str] | None = None,
) -> None:
    with transition(notice, user=user, revision=revision) as step:
        if Inputs(step.notice).base_policy.has_deliverables:
            raise RefusedError("This policy changes deliverables, so it has no lot treatment.")
        _set_codes(step.notice, o_class_codes or {})
        step.notice.lot_treatment = treatment
        step.record_edit("lots_chosen", f"Chose the lot treatment: {treatment.label}")


def choose_codes(notice: Notice, *, user: User, revision: int, codes: Mapping[str, str]) -> None:
    """By the old code, the one that a contract takes when its deliverable changes."""
    with transition(notice, user=user, revision=revision) as step:
        _set_codes(step.notice, codes)
        step.record_edit("codes_chosen", "Chose the new codes")


def _set_codes(notice: Notice, codes: Mapping[str, str]) -> None:
    book = Inputs(notice).book
    for parent, code in codes.items():
        if is_taken(notice, book, parent, code) or list(codes.values()).count(code) > 1:
            raise RefusedError(f"The code {code} is taken.", field=f"code_{parent}")
    notice.o_class_codes = dict(codes)


def choose_small_lots(
    notice: Notice, *, user: User, revision: int, choices: Mapping[str, SmallLot]
) -> None:
    """By contract code, what becomes of a lot that would round to nothing."""
    with transition(notice, user=user, revision=revision) as step:
        step.notice.small_lots = {code: choice.value for code, choice in choices.items()}
        step.record_edit("small_lots_chosen", "Chose what becomes of the small lots")
