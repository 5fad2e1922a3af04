"""The sentences and amounts from which an event's terms are read."""

from castaff.readers.notice.events.closes import STATES_A_CLOSE
from castaff.readers.notice.events.current_amounts import current_amounts
from castaff.readers.notice.events.methods import stated_methods
from castaff.readers.notice.events.wording import Story
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import phrase
from castaff.readers.reading import Reading

_ABOUT_CONTRACTS = phrase(
    r"\b(?:lot size|edsp|variation margin|settlement prices?|exercise prices?|strike|orders)\b",
    STATES_A_CLOSE.pattern,
)


def story_of(layout: Layout, currencies: set[str | None], reading: Reading) -> Story:
    """Of an amount given in two currencies, the story keeps the one among `currencies`."""
    sentences = [sentence for sentence in layout.story if not sentence.says(_ABOUT_CONTRACTS)]
    amounts = [amount for each in sentences for amount in current_amounts(each, currencies)]
    methods = stated_methods(layout)
    return Story(sentences, amounts, reading.company, reading.effective_date, methods)
