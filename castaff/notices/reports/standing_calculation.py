"""Which calculation speaks for a notice, and how far it can be relied on."""

from dataclasses import dataclass
from typing import Literal

from castaff.documents.content import ADJUSTING
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Calculation, Notice, State, Verdict


@dataclass(frozen=True)
class StandingCalculation:
    calculation: Calculation
    status: Literal["issued", "reversed", "unapproved", "stale"]
    number: str | None = None


def standing_calculation(notice: Notice) -> StandingCalculation | None:
    """The issued one stands, even while a correction or a reversal is being prepared."""
    issued = notice.submissions.filter(verdict=Verdict.ISSUED, kind__in=ADJUSTING).first()
    if issued and issued.calculation:
        undone = notice.state == State.REVERSED
        return StandingCalculation(
            issued.calculation, "reversed" if undone else "issued", issued.number
        )
    if newest := notice.calculations.first():
        fresh = notice.is_open and newest.fingerprint == Inputs(notice).fingerprint
        return StandingCalculation(newest, "unapproved" if fresh else "stale")
    return None
