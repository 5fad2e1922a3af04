"""Which event a text announces."""

from itertools import pairwise

from castaff.readers.notice.candidates.mention import Mention, Weight
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.evidence import Evidence, beside
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Found, Passage, phrase
from castaff.readers.notice.phrasebook import sign
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Event

_SPLITS = {"split", "consolidation"}
_PAYOUTS = {"special_dividend", "capital_return"}
_WITH_A_FORMULA = {name for name, each in EVENT_TYPES.items() if each.formula is not Event.formula}
_HANDED_OUT = _WITH_A_FORMULA - _SPLITS - _PAYOUTS - {"share_offer", "ratio"}
"""The events that no other event's formula has room for. A new type is taken to be one."""
_SIDE_EFFECTS = {"delisting", "name_change"}
"""These are the event only where nothing else is."""
_AMOUNTS = {"special_dividend": "special", "capital_return": "repaid", "offer": "offered"}
_JOINED = phrase(r"(?: [\w-]{1,12})? ?(?:,|/|&|and|with|plus) ?(?:an? )?(?:[\w-]{1,12} ){0,2}")


def read_event_type(proposal: Proposal) -> None:
    evidence, reading = proposal.evidence, proposal.reading
    names = _names(proposal.layout, evidence)
    name = _leading(names, proposal)
    found = None
    if name and not _is_compound(name, names):
        kind = _settled(name, proposal)
        found = name.found(kind) if kind else None
        _point_out_rivals(name, proposal)
    # A change of name needs no adjustment either, and a cancelled event is still that event.
    if not (found and found.value == "name_change") and (words := _no_adjustment(proposal)):
        found = words.found("no_adjustment")
    elif found is None and reading.stated_ratio:
        found = Found("ratio", reading.origins["stated_ratio"], "Only the ratio is clear")
    if found:
        terms = dict.fromkeys(EVENT_TYPES[found.value].terms())
        reading.event = {"type": proposal.take("event.type", found), **terms}


def _names(layout: Layout, evidence: Evidence) -> list[Mention]:
    """Those in the title, if it has any, since the prose may also tell of earlier events."""
    names = evidence.having("named")
    start, end = layout.title.span if layout.title else (0, 0)
    titles = [each for each in names if start <= each.span[0] < end]
    for each in titles:
        each.weights["named"] = Weight.LABEL
    return titles or names


def _leading(names: list[Mention], proposal: Proposal) -> Mention | None:
    """The first, unless a later one has its terms beside it and the first has none anywhere."""
    main = [each for each in names if each.value not in _SIDE_EFFECTS]
    with_terms = _with_terms(main, proposal)
    firm = [each for each in main if not sign("loose_name").fullmatch(each.written.text)]
    # A rights issue is also "the offer".
    trusted = {*firm, *([] if "rights_issue" in proposal.named else with_terms)}
    main = [each for each in main if each in trusted] or main
    rival = next((each for each in with_terms if each in trusted), None)
    if rival and not _could_have_terms(main[0], proposal):
        return rival
    if names and names[0].value in _SIDE_EFFECTS and not trusted:
        return names[0]
    return next(iter(main or names), None)


def _figures(event: str, proposal: Proposal) -> list[Mention]:
    """Those that could be its terms."""
    exchanges = proposal.exchanges
    pairs = (
        [] if event in _PAYOUTS else exchanges.stated + exchanges.so_many_for + exchanges.either_way
    )
    return proposal.evidence.having(_AMOUNTS.get(event, "")) + [each.mention for each in pairs]


def _with_terms(names: list[Mention], proposal: Proposal) -> list[Mention]:
    figures = {event: _figures(event, proposal) for event in proposal.named}
    return [name for name in names if beside(name, figures[name.value])]


def _could_have_terms(first: Mention, proposal: Proposal) -> bool:
    """Figures that stand beside the name of another event alone are that event's."""
    names = proposal.evidence.having("named")
    events = ({name.value for name in beside(f, names)} for f in _figures(first.value, proposal))
    return any(first.value in each or not each for each in events)


def _clash(one: str, other: str) -> bool:
    both = {one, other}
    return len(both) == 2 and bool(both & _HANDED_OUT) and both <= _HANDED_OUT | _SPLITS | _PAYOUTS


def _is_compound(name: Mention, names: list[Mention]) -> bool:
    """Half of "rights issue and split" gives a plausible wrong ratio."""
    return any(
        name.value in (one.value, other.value)
        and _clash(one.value, other.value)
        and one.sentence is other.sentence
        and _JOINED.fullmatch(one.sentence.text, one.end, other.start)
        for one, other in pairwise(names)
    )


def _settled(name: Mention, proposal: Proposal) -> str | None:
    if name.value == "offer":
        return _offer(name, proposal)
    if name.value in _SPLITS | _PAYOUTS:
        return _split_or_payout(name, proposal)
    if name.value in _SIDE_EFFECTS and proposal.layout.shows("ratio_method"):
        return None
    return str(name.value)


def _split_or_payout(name: Mention, proposal: Proposal) -> str:
    """Any payout with a consolidation takes the formula of a capital return."""
    evidence, named = proposal.evidence, proposal.named
    together = {each.value for each in beside(name, evidence.having("named"))}
    is_split = name.value in _SPLITS or "consolidation" in named
    pays = (
        name.value in _PAYOUTS
        or evidence.having("special")
        or ("capital_return" in named and evidence.having("repaid"))
    )
    if "capital_return" in together or (is_split and pays):
        return "capital_return"
    return "split" if is_split else "special_dividend"


def _offer(name: Mention, proposal: Proposal) -> str | None:
    layout = proposal.layout
    has_ratio = proposal.reading.stated_ratio or layout.shows("ratio_method")
    if proposal.exchanges.stated or has_ratio or layout.shows("paid_in_shares"):
        return "share_offer"
    is_firm = not sign("loose_name").fullmatch(name.written.text)
    if proposal.evidence.having("offered") or (is_firm and layout.shows("paid_in_cash")):
        return "cash_offer"
    return "share_offer" if name.weights["named"] is Weight.LABEL else None


def _no_adjustment(proposal: Proposal) -> Passage | None:
    layout, reading = proposal.layout, proposal.reading
    if reading.stated_ratio or layout.shows("ratio_method") or layout.shows("package_method"):
        return None
    facts = layout.facts()
    if lapsed := next((words for each in facts for words in each.find(sign("lapsed"))), None):
        return lapsed
    if reading.function == "cancellation" or any(each.says(sign("adjusted")) for each in facts):
        return None
    return next(
        (
            words
            for each in facts
            for words in each.find(sign("not_adjusted"))
            if not each.says(sign("only_in_part"))
        ),
        None,
    )


def _point_out_rivals(name: Mention, proposal: Proposal) -> None:
    """A second event that has terms of its own, and that no formula has room for."""
    names = proposal.evidence.having("named")
    own = [each for each in names if each.value == name.value]
    rivals = [each for each in names if _clash(name.value, each.value) and not beside(each, own)]
    for rival in _with_terms(rivals, proposal)[:1]:
        proposal.warn(
            "not_read",
            f'The text also speaks of "{rival.written.text}". '
            "Check whether the ratio depends on it.",
        )
