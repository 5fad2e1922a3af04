"""What the wording of an event type provides, and what it is given to read."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from castaff.readers.notice.amounts import Mention
from castaff.readers.notice.events.names import SHARES_HANDED_OUT
from castaff.readers.notice.passage import Found, Passage
from castaff.rules.events.base import Method
from castaff.rules.money import Money

Terms = Mapping[str, Found[Money | Decimal | str | None] | None]
"""By the event's term names. Leave out a term that the event does not have, and give None for
one that it has but the text does not make clear: that one gets a warning."""


@dataclass(frozen=True)
class Story:
    """The prose of a notice, with the amounts per share that it mentions."""

    sentences: list[Passage]
    amounts: list[Mention]
    company: str | None
    effective_date: date | None
    methods: Mapping[Method, Passage]
    """The methods of adjustment that the notice names, each with its words."""

    def says(self, pattern: re.Pattern[str]) -> bool:
        return self.first(pattern) is not None

    def first(self, pattern: re.Pattern[str]) -> Passage | None:
        return next((found for each in self.sentences for found in each.find(pattern)), None)


@dataclass(frozen=True)
class Wording:
    type: str
    """A key of EVENT_TYPES."""
    names: re.Pattern[str]
    """What notices call the event."""
    read: Callable[[Story], Terms | None]
    """Its terms, or None if the story shows that this is another event after all."""
    rivals: tuple[re.Pattern[str], ...] = SHARES_HANDED_OUT
    """Events that must not come with it: half of a compound event gives a plausible wrong ratio."""
