from dataclasses import replace
from typing import Annotated

from castaff.rules.events.base import Event, Symbols, Term
from castaff.rules.formula import ONE, Formula
from castaff.rules.policy import LotTreatment
from castaff.rules.schema import Positive


class EnteredRatio(Event):
    label = "Other event, with an entered ratio"
    venues_differ = False

    type: str = "ratio"
    ratio: Annotated[
        Positive | None,
        Term("Ratio", "number", "Prices are multiplied by it, and lots are divided by it."),
    ] = None

    @property
    def title(self) -> str:
        return "Contract adjustment"

    def formula(self, t: Symbols) -> Formula:
        return replace(t["ratio"], name=t.ratio_name)

    def restate(self, t: Symbols) -> str:
        prices = f"Prices are multiplied by the {t.ratio_name}"
        if t.policy and t.policy.lot_treatment is LotTreatment.UNCHANGED:
            return f"{prices}."
        sizes = "the shares to deliver" if t.policy and t.policy.has_deliverables else "lots"
        return f"{prices}, and {sizes} are divided by it.{t.of_a_hundred(ONE / t['ratio'])}"
