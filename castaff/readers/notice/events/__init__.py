"""Which event a notice announces, and on what terms.

To read another type of event, write a module with its `Wording` and add that to `WORDINGS`.
"""

from dataclasses import replace

from castaff.readers.notice.amounts import mentions
from castaff.readers.notice.events import capital_return, share_offer, special_dividend, split
from castaff.readers.notice.events.story import cum_price, story_of
from castaff.readers.notice.events.terms import propose_terms
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Found, Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.rules.markets import MARKETS

# The first that fits is taken, so a wording comes before any whose name it may also use.
WORDINGS = (
    capital_return.WORDING,
    capital_return.UNDER_ANOTHER_NAME,
    special_dividend.WORDING,
    split.WORDING,
    share_offer.WORDING,
)

# A wording is not applied to a notice that also names one of these, unless the name is its own:
# half of a compound event would give a ratio that looks right and is not.
_OTHER_EVENTS = phrase(
    r"\b(?:bonus|scrip|capitali[sz]ation) issue\b(?! of (?:\S{1,12} ){0,3}(?-i:[BC]) shares?)",
    r"\b(?:rights (?:issue|offer(?:ing)?)|de-?merger|spin[- ]?off|stock dividend(?! futures?))\b",
    r"(?<!and )\bcash (?:offer|bid)\b",
)


def read_event(layout: Layout, proposal: Proposal) -> None:
    reading = proposal.reading
    quoted_in = MARKETS[reading.share_market].currency if reading.share_market else None
    in_formula = {a.money.currency for f in layout.formulas for a in mentions(f) if a.money}
    story = story_of(layout, in_formula or {quoted_in}, reading.effective_date)
    title = layout.value_of(Label.EVENT)
    recognised = _recognise([title] if title else [], story)
    if recognised is None and not (title and title.says(_OTHER_EVENTS)):
        recognised = _recognise(story.sentences, story)
    if recognised:
        event_type, terms = recognised
        if price := cum_price(layout):
            terms = {**terms, "cum_price": price}
        propose_terms(event_type, terms, story, quoted_in, proposal)
    elif reading.stated_ratio:
        ratio = Found(reading.stated_ratio, reading.origins["stated_ratio"])
        no_amounts = replace(story, amounts=[])
        propose_terms(Found("ratio", ratio.span), {"ratio": ratio}, no_amounts, None, proposal)
    else:
        proposal.warn("not_read", "The type of event was not recognised. Enter it and its terms.")


def _recognise(passages: list[Passage], story: Story) -> tuple[Found[str], Terms] | None:
    for wording in WORDINGS:
        name = next((name for passage in passages for name in passage.find(wording.names)), None)
        if name is None or any(_names_another(passage, wording) for passage in passages):
            continue
        if (terms := wording.read(story)) is not None:
            return name.found(wording.type), terms
    return None


def _names_another(passage: Passage, wording: Wording) -> bool:
    return any(not wording.names.fullmatch(name.text) for name in passage.find(_OTHER_EVENTS))
