"""A candidate while it is being weighed."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from castaff.readers.notice.passage import Found, Passage


class Weight(IntEnum):
    NONE = 0
    HINT = 1
    """Enough to offer it to staff, or to try it against a stated ratio."""
    LIKELY = 2
    SURE = 3
    LABEL = 4

    @property
    def ground(self) -> str:
        return "From its label" if self is Weight.LABEL else "From the words around it"


@dataclass(eq=False)
class Mention:
    kind: str
    value: Any
    """None where it can be read in two ways, or is still to be announced."""
    written: Passage
    sentence: Passage
    start: int
    """In its sentence."""
    context: str = ""
    """The words around it, with "@" in its own place."""
    weights: dict[str, Weight] = field(default_factory=dict)
    """By the role that it may have."""
    may_be_thousands: bool = False
    """As a count, "2.500" has two meanings. As a ratio it has one."""

    @classmethod
    def at(cls, kind: str, value: Any, sentence: Passage, span: tuple[int, int]) -> "Mention":
        return cls(kind, value, sentence[slice(*span)], sentence, span[0])

    @property
    def end(self) -> int:
        return self.start + len(self.written.text)

    @property
    def span(self) -> tuple[int, int]:
        return self.written.span

    @property
    def count(self) -> Any:
        """Its value as a number of shares."""
        return None if self.may_be_thousands else self.value

    def found(self, value: Any = None) -> Found[Any]:
        weight = max(self.weights.values(), default=Weight.NONE)
        return Found(self.value if value is None else value, self.span, weight.ground)
