"""Which event a notice announces, and on what terms.

To read another type of event, write a module with its `Wording` and add that to `WORDINGS`.
"""

from dataclasses import replace

from castaff.readers.notice.amounts import mentions
from castaff.readers.notice.events import (
    bonus_issue,
    capital_return,
    cash_offer,
    delisting,
    demerger,
    name_change,
    rights_issue,
    share_offer,
    special_dividend,
    split,
)
from castaff.readers.notice.events.closes import closing_prices
from castaff.readers.notice.events.exchange import exchanges
from castaff.readers.notice.events.no_adjustment import ordinary_dividend, unadjusted
from castaff.readers.notice.events.story import story_of
from castaff.readers.notice.events.terms import propose_terms
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Found, Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.rules.markets import MARKETS

# The first that fits is taken, so a wording comes before any whose name it may also use.
WORDINGS = (
    demerger.WORDING,
    rights_issue.WORDING,
    bonus_issue.WORDING,
    capital_return.WORDING,
    capital_return.UNDER_ANOTHER_NAME,
    special_dividend.WORDING,
    split.WORDING,
    cash_offer.WORDING,
    share_offer.WORDING,
    delisting.WORDING,
    name_change.WORDING,
    split.UNNAMED,
)
_PAST_EVENT = phrase(r"\b(?:following|after) (?:the|its) \S{1,20}(?: issue)?")


def read_event(layout: Layout, proposal: Proposal) -> None:
    reading = proposal.reading
    quoted_in = MARKETS[reading.share_market].currency if reading.share_market else None
    in_formula = {a.money.currency for f in layout.formulas for a in mentions(f) if a.money}
    story = story_of(layout, in_formula or {quoted_in}, reading)
    without_amounts = replace(story, amounts=[])
    title = layout.value_of(Label.EVENT)
    recognised = _recognise(title, story)
    if recognised is None and not reading.stated_ratio:
        reading.ordinary_dividend = proposal.take("ordinary_dividend", ordinary_dividend(story))

    # A change of name needs no adjustment either, and a cancelled event is still that event.
    is_renaming = recognised is not None and recognised[0] is name_change.WORDING
    may_be_unadjusted = not (is_renaming or reading.function == "cancellation")
    if may_be_unadjusted and not reading.stated_ratio and (none := unadjusted(title, story)):
        propose_terms(*none, without_amounts, quoted_in, proposal)
    elif recognised:
        wording, name, terms = recognised
        closes = closing_prices(layout, wording.type, reading)
        propose_terms(name.found(wording.type), {**terms, **closes}, story, quoted_in, proposal)
        _point_out_rivals(wording, story, proposal)
    elif reading.stated_ratio:
        ratio = Found(reading.stated_ratio, reading.origins["stated_ratio"])
        propose_terms(Found("ratio", ratio.span), {"ratio": ratio}, without_amounts, None, proposal)
    elif reading.ordinary_dividend is None:
        proposal.warn("not_read", "The type of event was not recognised. Enter it and its terms.")
    if reading.ordinary_dividend:
        reading.currency = reading.ordinary_dividend.currency
        if reading.ordinary_dividend.amount is None:
            proposal.not_read("the ordinary dividend")


def _recognise(title: Passage | None, story: Story) -> tuple[Wording, Passage, Terms] | None:
    """By its title where that names an event, since the prose may also tell of earlier ones."""
    for passages in ([title] if title else [], story.sentences):
        is_compound = False
        for wording in WORDINGS:
            name = next((name for each in passages for name in each.find(wording.names)), None)
            if name is None or (is_compound and not wording.rivals):
                continue
            if any(each.says(rival) for each in passages for rival in wording.rivals):
                is_compound = True
            elif (terms := wording.read(story)) is not None:
                return wording, name, terms
        if is_compound:
            break
    return None


def _point_out_rivals(wording: Wording, story: Story, proposal: Proposal) -> None:
    """A second event that the title leaves out, but that has terms of its own in the prose."""
    for sentence in (each.without(_PAST_EVENT) for each in story.sentences):
        name = next((name for rival in wording.rivals for name in sentence.find(rival)), None)
        if name and any(exchanges(replace(story, sentences=[sentence]))):
            proposal.warn(
                "not_read",
                f'The text also speaks of "{name.text}". Check whether the ratio depends on it.',
            )
            return
