"""A Reading while it is being filled in."""

from typing import TypeVar

from castaff.readers.notice.passage import Found, Passage
from castaff.readers.reading import Reading
from castaff.rules.errors import Finding

T = TypeVar("T")


class Proposal:
    def __init__(self, text: str) -> None:
        self.reading = Reading(text=text)
        self._warned: set[Finding] = set()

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
