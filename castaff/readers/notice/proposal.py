"""A Reading while it is being filled in."""

from typing import TypeVar

from castaff.readers.notice.passage import Found, Passage
from castaff.readers.reading import Reading
from castaff.rules.errors import Finding
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Event, Method, Symbols
from castaff.rules.money import Quote
from castaff.rules.policy import DEFAULT_POLICY, built_in

T = TypeVar("T")


class Proposal:
    def __init__(self, text: str) -> None:
        self.reading = Reading(text=text)
        self._warned: set[Finding] = set()

    def event(self) -> Event | None:
        """The event as proposed so far."""
        terms = self.reading.event
        return EVENT_TYPES[str(terms["type"])].parse(terms) if terms else None

    def ratio_event(self) -> Event | None:
        """The event, if it takes the ratio method as far as its terms show."""
        if (event := self.event()) is None:
            return None
        symbols = Symbols(event, Quote(self.reading.currency or ""))
        method, _ = event.method_for(symbols, built_in(DEFAULT_POLICY))
        return event if method is Method.RATIO else None

    def take(self, key: str, found: Found[T] | None) -> T | None:
        """The value, with its origin noted under `key`."""
        if found is None:
            return None
        self.reading.origins[key] = found.span
        return found.value

    def quote(self, key: str, passage: Passage | None) -> str | None:
        """The words as they stand, with their origin noted under `key`."""
        return self.take(key, passage.found(passage.text) if passage else None)

    def warn(self, code: str, message: str) -> None:
        finding = Finding(code, message)
        if finding not in self._warned:
            self._warned.add(finding)
            self.reading.warnings.append(finding)

    def not_read(self, what: str) -> None:
        self.warn("not_read", f"The text does not clearly give {what}. Check the notice.")
