from fractions import Fraction
from typing import Annotated

from castaff.rules.events.base import Entitlement, Event, Method, Symbols, Term
from castaff.rules.policy import Policy
from castaff.rules.schema import Cash, Isin, Positive


class EnteredDeliverable(Event):
    label = "Other event, with an entered deliverable"
    other_company = "Other company"
    venues_differ = False

    type: str = "deliverable"
    own_shares: Annotated[
        Positive | None,
        Term("Own shares", "number", "How many there are afterwards, for each one."),
    ] = None
    other_shares: Annotated[
        Positive | None,
        Term("Other shares", "number", "Of another security, for each share.", optional=True),
    ] = None
    other_isin: Annotated[Isin | None, Term("Other ISIN", "isin", optional=True)] = None
    cash: Annotated[Cash | None, Term("Cash per share", optional=True)] = None

    @property
    def title(self) -> str:
        return "Change of deliverable"

    def required(self) -> list[str]:
        has_other = bool(self.other_shares or self.other_isin)
        return ["own_shares", *["other_shares", "other_isin"] * has_other]

    def method_for(self, t: Symbols, policy: Policy) -> tuple[Method, str]:
        return Method.DELIVERABLE, ""

    def entitlement(self, t: Symbols) -> Entitlement:
        other = (self.other_isin, Fraction(self.other_shares or 0)) if self.other_isin else None
        return Entitlement(t.or_zero("own_shares"), other, t.or_zero("cash"))

    def restate(self, t: Symbols) -> str:
        other = f", {t.shares('other_shares')} of another security" if self.other_shares else ""
        cash = f", and {t.amount('cash')} in cash" if self.cash else ""
        return f"Each share becomes {t.shares('own_shares')}{other}{cash}."
