from typing import Annotated

from castaff.rules.events.base import Event, Symbols, Term
from castaff.rules.formula import ONE, Formula
from castaff.rules.schema import Positive


class EnteredRatio(Event):
    label = "Other event, with an entered ratio"

    type: str = "ratio"
    ratio: Annotated[
        Positive | None,
        Term("Ratio", "number", "Prices are multiplied by it, and lots are divided by it."),
    ] = None

    @property
    def title(self) -> str:
        return "Adjustment by ratio"

    def formula(self, t: Symbols) -> Formula:
        return t["ratio"]

    def restate(self, t: Symbols) -> str:
        hundred = t.of_a_hundred(ONE / t["ratio"])
        return f"Prices are multiplied by the ratio, and lots are divided by it.{hundred}"
