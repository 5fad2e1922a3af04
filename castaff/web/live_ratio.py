"""The ratio for figures that are still being typed."""

import copy
from dataclasses import dataclass
from decimal import Decimal

from castaff.notices.decisions import LateFigures
from castaff.notices.inputs import Inputs
from castaff.notices.models import Notice
from castaff.rules.errors import InputError
from castaff.rules.ratio import Derivation, agrees


@dataclass(frozen=True)
class LiveRatio:
    """The formula for some figures, or why they cannot be right."""

    derivation: Derivation | None
    stated: Decimal | None
    fault: str = ""

    @classmethod
    def of(cls, notice: Notice, figures: LateFigures | None = None) -> "LiveRatio":
        try:
            inputs = figures.put_on(copy.copy(notice)) if figures else Inputs(notice)
            return cls(inputs.derivation, notice.stated_ratio)
        except InputError as error:
            return cls(None, notice.stated_ratio, error.cause)

    @property
    def stated_check(self) -> str:
        computed = self.derivation.ratio if self.derivation else None
        if not (self.stated and computed):
            return ""
        return (
            "It agrees with the terms."
            if agrees(self.stated, computed)
            else "It differs from the terms."
        )
