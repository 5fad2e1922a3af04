"""How figures, days and formulas look, the same on every page and in every document."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from django import template
from django.utils import dateformat, timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from castaff.documents.contract_outcome import ContractOutcome
from castaff.documents.days_and_places import city, day, long_day
from castaff.documents.typesetting import spoken, typeset
from castaff.rules import expiries
from castaff.rules.currencies import major_unit, smallest_step
from castaff.rules.formula import Formula
from castaff.rules.markets import MARKETS
from castaff.rules.numbers import Rounding, decimals_of, show
from castaff.rules.padding import like_decimals

register = template.Library()
register.filter(day)
register.filter(long_day)
register.filter(city)

NOTHING = "–"
STRIKE_LINE_WIDTH = 96  # in digits


@register.filter
def figure(number: Decimal | Fraction | int | None, decimals: int = 0) -> str:
    """Never rounded, unlike floatformat: only grouped, and padded to `decimals`."""
    if isinstance(number, int):
        return f"{number:,}".replace("-", "−")
    return show(number, decimals) if isinstance(number, Decimal | Fraction) else NOTHING


@register.filter
def cents(number: Decimal) -> Decimal:
    """For values that only illustrate, where more digits would be noise."""
    return Rounding.to_decimals(2)(number)


@register.filter
def signed(number: Decimal | None, decimals: int = 0) -> str:
    return ("+" if number and number > 0 else "") + figure(number, decimals)


@register.filter
def cash(number: Decimal | None, unit: str) -> str:
    """With its sign, and padded to the unit's smallest step."""
    return signed(number, decimals_of(smallest_step(unit)))


@register.filter
def major(unit: str) -> str:
    return major_unit(unit)[0]


@register.filter
def moment(value: datetime | None) -> str:
    return dateformat.format(timezone.localtime(value), "j M Y, H:i") if value else ""


@register.filter
def maturity(expiry: str | None) -> str:
    return expiries.maturity(expiry) if expiry else ""


@register.filter
def at_market(mic: str) -> str:
    """Where a price was made: "in Milan", but "on NSE Mumbai"."""
    market = MARKETS[mic]
    return f"{'in' if market.name == market.city else 'on'} {market.name}"


@register.filter
def in_columns(numbers: Iterable[tuple[Decimal | None, Decimal | None]], decimals: int) -> str:
    """Pairs as "a → b", set with digit-wide spaces: WeasyPrint is far slower at a table."""
    columns = [_padded(column, decimals) for column in zip(*numbers, strict=True)]
    pairs = list(zip(*columns, strict=True))
    left, right = (max((len(pair[side]) for pair in pairs), default=0) for side in (0, 1))
    cells = [f"{old:\u2007>{left}} → {new:\u2007>{right}}" for old, new in pairs]
    across = max(STRIKE_LINE_WIDTH // (left + right + 7), 1)
    lines = (cells[start : start + across] for start in range(0, len(cells), across))
    return "\n".join(("\u2007" * 4).join(line) for line in lines)


def _padded(column: Sequence[Decimal | None], at_least: int) -> list[str]:
    decimals = like_decimals(column, at_least)
    return [figure(each, decimals).replace(",", "") for each in column]


@register.filter
def price_decimals(futures: ContractOutcome | Iterable[ContractOutcome]) -> int:
    """For one table of them, though their ticks may differ."""
    contracts = [futures] if isinstance(futures, ContractOutcome) else futures
    return max(like_decimals(_prices(each), each.decimals) for each in contracts)


def _prices(contract: ContractOutcome) -> Iterator[Decimal | None]:
    for each in contract.series:
        if contract.is_repriced:
            yield from (each.before.settlement_price, each.after.reference_price)
        else:
            yield each.after.fair_value


@register.simple_tag
def formula(value: Formula, *, numbers: bool = True) -> SafeString:
    return format_html(
        '<span class="formula" role="math" aria-label="{}">{}</span>',
        spoken(value, numbers=numbers),
        typeset(value, numbers=numbers),
    )
