"""The geometry of a small line chart, which a template draws as SVG."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from castaff.rules.numbers import Rounding, show
from castaff.rules.sensitivity import Point, Sensitivity

LEFT, RIGHT, TOP, BOTTOM = 62, 410, 14, 140


@dataclass(frozen=True)
class Chart:
    title: str
    path: str
    here: tuple[str, str]
    x_labels: list[tuple[str, str]]
    y_labels: list[tuple[str, str]]


def charts(found: Sensitivity) -> list[Chart]:
    ratio = Rounding.to_decimals(4)
    return [
        _chart(
            "Ratio", found, lambda point: point.ratio, lambda value: show(ratio(value)), steps=False
        ),
        _chart("Adjusted lot", found, lambda point: point.lot, show, steps=True),
    ]


def _chart(
    title: str,
    found: Sensitivity,
    value: Callable[[Point], Decimal],
    label: Callable[[Decimal], str],
    *,
    steps: bool,
) -> Chart:
    curve = found.curve
    first, last = curve[0].price, curve[-1].price
    low, high = min(map(value, curve)), max(map(value, curve))

    def x(price: Decimal) -> str:
        return f"{LEFT + (RIGHT - LEFT) * (price - first) / ((last - first) or 1):.1f}"

    def y(height: Decimal) -> str:
        part = (height - low) / (high - low) if high > low else Decimal("0.5")
        return f"{BOTTOM - (BOTTOM - TOP) * part:.1f}"

    move = "H{} V{}" if steps else "L{} {}"
    path = [
        f"M{x(first)} {y(value(curve[0]))}",
        *(move.format(x(p.price), y(value(p))) for p in curve),
    ]
    cents = Rounding.to_decimals(2 if first >= 1 else 4)
    return Chart(
        title,
        " ".join(path),
        (x(found.here.price), y(value(found.here))),
        [(x(price), show(cents(price))) for price in (first, found.here.price, last)],
        [(y(height), label(height)) for height in {low, high}],
    )
