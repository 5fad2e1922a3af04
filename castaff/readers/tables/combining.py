"""Rules that span the cells of a row. Each takes a batch's values by column, and amends them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from castaff.readers.tables.headings import Header
from castaff.rules.currencies import is_dollar, to_currency


@dataclass(frozen=True, slots=True)
class Fault:
    """Takes the place of a value that cannot be read."""

    cause: str


Values = dict[str, Sequence[Any]]


def combine(values: Values, header: Header, marks: Sequence[Sequence[str | None]]) -> bool:
    """Whether any rule ran that may have left a Fault."""
    names = {*header.names, *header.fixed}
    applied = False

    def amend(target: str, rule: Callable[..., object], *others: str) -> None:
        nonlocal applied
        applied = True
        rows = zip(values[target], *(values[name] for name in others), strict=True)
        values[target] = [
            row[0] if any(isinstance(value, Fault) for value in row) else rule(*row) for row in rows
        ]

    if "right" in values and not _blank_together(values["right"], values["strike"]):
        amend("strike", _strike, "right")
        amend("right", _right, "strike")
    if "side" in names and "quantity" in names:
        amend("quantity", _sided, "side")
    if names >= {"long", "short"}:
        amend("quantity", _net, "long", "short")
    if "type" in names:
        amend("special", _special, "type")
        amend("capital_return", lambda given, kind: given or kind == "capital_return", "type")
        amend("forecast", _forecast, "type")
    for meanings in marks if header.kind.name == "dividends" else ():
        for name in ("special", "capital_return", "forecast"):
            values[name] = [m == name or v for m, v in zip(meanings, values[name], strict=True)]
    price = header.heading_of(header.kind.price)
    if price and ("unit" in values or price.unit):
        blank = [None] * len(values["currency"])
        values["unit"], values["strike"] = values.get("unit", blank), values.get("strike", blank)
        amend(
            "currency",
            partial(_currency, price.unit, price.column.name == "amount"),
            "unit",
            "strike",
        )
    return applied


def _blank_together(rights: Sequence[Any], strikes: Sequence[Any]) -> bool:
    """Neither can be false in any other way: a strike of 0 is read as none."""
    return (all(rights) and all(strikes)) or list(map(bool, rights)) == list(map(bool, strikes))


def _strike(strike: object, right: str | None) -> object:
    return Fault(f"is empty or 0, but a {right} needs one") if right and strike is None else strike


def _right(right: str | None, strike: object) -> object:
    return Fault("must be call or put, since there is a strike") if strike and not right else right


def _sided(quantity: int | None, side: int | None) -> int | Fault | None:
    if not quantity:
        return quantity
    if side is None:
        return Fault("has no side; write long or short")
    if quantity < 0 < side:
        return Fault("is negative, but the side is long")
    return side * abs(quantity)


def _net(quantity: int | None, long: int | None, short: int | None) -> int | Fault:
    if long is None and short is None:
        return Fault("is empty, both long and short") if quantity is None else quantity
    net = (long or 0) - (short or 0)
    return net if quantity in (None, net) else Fault(f"is {quantity}, but long less short is {net}")


def _special(special: bool | None, kind: str | None) -> bool | Fault | None:
    if kind is None or (kind == "forecast" and special is not None):
        return special
    adjusted_for = kind in ("special", "capital_return")
    if special not in (None, adjusted_for):
        return Fault(f"contradicts the type, which is {kind}")
    return adjusted_for


def _forecast(forecast: bool | None, kind: str | None) -> bool | Fault | None:
    if kind == "forecast" and forecast is False:
        return Fault("contradicts the type, which is forecast")
    return forecast if kind is None else forecast or kind == "forecast"


def _currency(
    heading: str | None, is_dividend: bool, stated: str | None, cell: str | None, strike: object
) -> str | Fault | None:
    """What the column, the price's cell and its heading say, which must agree."""
    try:
        named = sorted(
            {to_currency(each) for each in (stated, cell, heading) if each and each != "$"}
        )
    except ValueError as error:
        return Fault(str(error))
    if len(named) > 1:
        return Fault(f"the figure is given both in {' and in '.join(named)}")
    if "$" in (cell, heading) and (is_dividend if not named else not is_dollar(named[0])):
        return Fault(
            f"is {named[0]}, but the figure is in $" if named else "is needed, to say which $"
        )
    if named == ["GBP"] and strike and not stated:
        return Fault("is needed: the price is in pounds, but the strike may be in pence")
    return named[0] if named else None
