"""The figures that an approver types from their own source, and whether they are ours."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.utils.text import capfirst

from castaff.notices.checks.against_sources import same_value
from castaff.notices.inputs.ratio import missing_terms
from castaff.notices.models import ExtraPrice
from castaff.rules.case import Case
from castaff.rules.money import Money

Figure = Money | Decimal
_PROPORTIONS = ({"new_shares", "old_shares"}, {"extra_shares", "held_shares"})


@dataclass(frozen=True)
class Asked:
    name: str
    label: str
    hint: str
    ours: Figure

    @property
    def unit(self) -> str | None:
        return self.ours.currency if isinstance(self.ours, Money) else None


def asked_for(case: Case) -> list[Asked]:
    """The closing prices, or the terms where no cum price is used, and a ratio not computed."""
    if case.expiry_price:
        price = Money(case.expiry_price, case.currency)
        return [Asked(ExtraPrice.EXPIRY.value, ExtraPrice.EXPIRY.label, "", price)]
    event = case.event.in_unit(case.currency)
    given = {
        name: Asked(name, term.label, term.hint, value)
        for name, term in event.terms().items()
        if isinstance(value := getattr(event, name), Money | Decimal)
    }
    if cum_price := given.pop("cum_price", None):
        without = event.model_copy(update={"cum_price": None})
        if "cum_price" in missing_terms(without, case.quote, case.policy):
            if own_word := case.policy.cum_price_name:
                cum_price = Asked("cum_price", capfirst(own_word), "", cum_price.ours)
            others = {name: each for name, each in given.items() if event.terms()[name].at_close}
            given = {"cum_price": cum_price} | others
    if case.ratio_override:
        label = capfirst(case.policy.ratio_name or "ratio")
        given["ratio"] = Asked(
            "ratio", label, "What prices are multiplied by.", case.ratio_override
        )
    return list(given.values())


def differing(asked: list[Asked], typed: Mapping[str, Figure]) -> list[Asked]:
    """Pence match pounds, and 4 for 2 matches 2 for 1."""
    wrong = {each.name for each in asked if not same_value(each.ours, typed[each.name])}
    ours = {each.name: each.ours for each in asked}
    for pair in (each for each in _PROPORTIONS if each <= wrong):
        if len({_size(typed[name]) / _size(ours[name]) for name in pair}) == 1:
            wrong -= pair
    return [each for each in asked if each.name in wrong]


def _size(figure: Figure) -> Fraction:
    return Fraction(figure.value if isinstance(figure, Money) else figure)
