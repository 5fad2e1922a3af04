from typing import Annotated

from castaff.rules.events.base import Event, Method, Symbols, Term
from castaff.rules.policy import Policy


class NoAdjustment(Event):
    label = "No adjustment"
    venues_differ = False

    type: str = "no_adjustment"
    reason: Annotated[
        str | None, Term("Reason", "text", "As members will read it: the dividend is ordinary.")
    ] = None

    def method_for(self, t: Symbols, policy: Policy) -> tuple[Method, str]:
        return Method.NONE, ""

    def restate(self, t: Symbols) -> str:
        reason = f": {self.reason.rstrip('.')}" if self.reason else ""
        return f"The event calls for no adjustment{reason}."
