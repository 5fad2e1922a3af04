"""The snapshot of a repair: what is asked for, and all that its document states."""

from typing import Literal

from castaff.rules.schema import Value


class Request(Value):
    model: str
    id: int
    values: dict[str, str]
    """By field, as text. A related row is given by its id."""


class Line(Value):
    subject: str
    term: str
    before: str
    after: str


class Cited(Value):
    """An issued document that rested on the mistake."""

    notice_id: int
    title: str
    has_figures_in_force: bool


class Repair(Value):
    format: Literal[1] = 1
    request: Request
    company: str
    isin: str
    market: str
    lines: tuple[Line, ...]
    documents: tuple[Cited, ...]

    @property
    def in_force(self) -> list[Cited]:
        return [each for each in self.documents if each.has_figures_in_force]
