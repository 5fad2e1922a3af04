from typing import Annotated

from castaff.rules.events.base import Event, Method, Symbols, Term
from castaff.rules.policy import Policy


class NameChange(Event):
    label = "Change of name or ISIN"
    only_renames = True
    venues_differ = False

    type: str = "name_change"
    new_name: Annotated[
        str | None, Term("New name", "text", "Empty if only the ISIN changes.", optional=True)
    ] = None

    @property
    def renames_to(self) -> str | None:
        return self.new_name

    def method_for(self, t: Symbols, policy: Policy) -> tuple[Method, str]:
        return Method.NONE, "The value of the share does not change."

    def restate(self, t: Symbols) -> str:
        change = f"The company becomes {self.new_name}" if self.new_name else "The ISIN changes"
        return f"{change.rstrip('.')}. Holders keep the same number of shares."
