"""The amounts that stand, among those that a sentence repeats, revises or only bounds."""

from collections.abc import Iterator
from dataclasses import replace

from castaff.readers.notice.amounts import Mention, mentions
from castaff.readers.notice.passage import Passage, phrase

_PER_SHARE = r"(?: per (?:ordinary )?share)?"
_REVISED = r"(?:raised|increased|reduced|lowered|cut|changed|revised|corrected|amended)"
_FORMERLY = r"(?:previously|formerly|originally|initially)(?: \w{1,10}ed(?: as| at)?)?"

_SUPERSEDED = phrase(
    rf"\b(?:instead of|rather than|{_FORMERLY}|(?:up|down) from|and not|, not) $", r"\(was $"
)
_FROM = phrase(rf"\b{_REVISED}\b.{{0,60}}from $")
# The cut in a nominal value is itself the payout, so "by" counts only for these.
_BY = phrase(
    rf"\b(?:dividend|offer|price)\b.{{0,40}}\b{_REVISED} by $",
    rf"\b{_REVISED}\b.{{0,40}}\b(?:dividend|offer|price) by $",
)
_TO = phrase(rf"{_PER_SHARE},? to ")
_REVISED_TO = phrase(
    rf"{_PER_SHARE}[,)]? (?:(?:has|been|is|was|will|be|now) ){{1,3}}{_REVISED} to "
)
_EQUALS = phrase(
    rf"{_PER_SHARE},? ?"
    r"(?:\(|\(?(?:or|i\.e\.|being|(?:which is )?(?:equivalent|equal) to) )(?:approximately )?"
)
_RESTATED = phrase(rf"(?: gross| net)?{_PER_SHARE}(?: gross| net)?(?: \(|,? or )(?:gross |net )?")
_NET_BEFORE = phrase(r"\bnet (?:(?:\w{1,14} ){0,2}(?:dividend|amount) (?:of |is )?)?$")
_NET_AFTER = phrase(rf"{_PER_SHARE} net\b(?! (?:to|in cash))")
_NOT_THE_SUM = phrase(
    rf"\b(?:up to|between|at (?:least|most)|(?:max|min)imum(?: of)?|{_FORMERLY}) $", _BY.pattern
)
_NOMINAL = phrase(r"\b(?:nominal|par) (?:value|amount) (?:(?!by )\w{1,10} ){0,4}$")
_NOMINAL_AFTER = phrase(r" (?:nominal|par)\b")


def current_amounts(sentence: Passage, currencies: set[str | None]) -> Iterator[Mention]:
    """One that is only a bound, a difference, a former amount or net of tax has no `money`."""
    amounts: list[Mention] = []
    for amount in mentions(sentence):
        if amounts and (kept := _one_of(amounts[-1], amount, currencies)):
            amounts[-1] = kept
        else:
            amounts.append(amount)
    amounts[1:] = [amount for amount in amounts[1:] if not _SUPERSEDED.search(amount.before)]
    is_nominal = False
    for amount in amounts:
        is_nominal = bool(
            _NOMINAL.search(amount.before)
            or _NOMINAL_AFTER.match(amount.after)
            or (is_nominal and _TO.fullmatch(amount.before))
        )
        if not is_nominal:
            is_other = _NOT_THE_SUM.search(amount.before) or _is_net(amount)
            yield replace(amount, money=None) if is_other else amount


def _one_of(first: Mention, second: Mention, currencies: set[str | None]) -> Mention | None:
    """If two neighbours give the same term, the one that counts, with the words around both."""
    link, after = second.before, second.after.removeprefix(")")
    if first.money and second.money and first.money.currency != second.money.currency:
        if _EQUALS.fullmatch(link):
            kept = second if second.money.currency in currencies else first
            return replace(kept, before=first.before, after=after)
    elif _RESTATED.fullmatch(link) and _is_net(first) != _is_net(second):
        gross = second if _is_net(first) else first
        return replace(gross, before=first.before, after=after.partition(")")[2])
    is_step = _TO.fullmatch(link) and (_FROM.search(first.before) or _BY.search(first.before))
    if is_step or _REVISED_TO.fullmatch(link):
        return replace(second, before=f"{first.before}to ")
    return None


def _is_net(amount: Mention) -> bool:
    return bool(_NET_BEFORE.search(amount.before) or _NET_AFTER.match(amount.after))
