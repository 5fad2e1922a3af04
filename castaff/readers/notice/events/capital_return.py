"""Cash paid out of capital, and any payout that comes with a consolidation."""

from castaff.readers.notice.amounts import PER, Mention
from castaff.readers.notice.events import names, split
from castaff.readers.notice.events.exchange import Exchange, exchanges
from castaff.readers.notice.events.special_dividend import Dividend, dividends, ordinary_terms
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import agreed, phrase

_PAID = phrase(r"\b(?:re(?:turn|pay|paid|deem|demption|ceive|duction|imburse)|distribut|pay|cash)")
_PER_SHARE = phrase(PER)
_NOT_PAID = phrase(r"\b(?:total(?:ling)?|aggregate|closing price) (?:\w{1,10} ){0,2}$")
_PER_NEW_SHARE = phrase(
    rf"{_PER_SHARE.pattern}(?:new|consolidated|post-?consolidation) (?!(?-i:[BC]) )",
    rf"{_PER_SHARE.pattern}(?:ordinary )?share,? \(?(?:held )?(?:after|following|post)[ -]"
    r"(?:the )?(?:share )?(?:consolidation|reverse)",
)
_REDEEMABLE = phrase(r"^\S{1,12} (?:\S{1,12} ){0,2}(?:(?-i:[BC]) shares?|redeemable|redemption)\b")


def _read(story: Story) -> Terms | None:
    by_kind = dividends(story)
    consolidates = story.says(names.SPLIT)
    if not (story.says(names.CAPITAL_RETURN) or (consolidates and by_kind[Dividend.SPECIAL])):
        return None
    paid = [amount for amount in by_kind[None] if _is_paid(amount)] + by_kind[Dividend.SPECIAL]
    per_new_share = any(_PER_NEW_SHARE.match(amount.after) for amount in paid)
    cash = agreed(amount.found() for amount in paid)

    stated = list(exchanges(story))
    redeemed = [each for each in stated if each.written.says(_REDEEMABLE)]
    # What a redeemable share pays is the cash per share only if there is one for each share.
    is_one_each = all(each.new.value == each.old.value for each in redeemed)
    if not is_one_each or any(_is_for_several(amount, stated) for amount in paid):
        cash = None
    replaced = [each for each in stated if not each.written.says(_REDEEMABLE)]
    return {
        "cash_per_new_share" if per_new_share else "cash": cash,
        **(split.share_terms(story, replaced) if consolidates or replaced or per_new_share else {}),
        **ordinary_terms(story, by_kind[Dividend.ORDINARY]),
    }


def _is_paid(amount: Mention) -> bool:
    if _PER_SHARE.match(amount.after):
        return True
    return bool(_PAID.search(amount.before)) and not _NOT_PAID.search(amount.before)


def _is_for_several(amount: Mention, stated: list[Exchange]) -> bool:
    """Also in "every 5 shares become EUR 3 and 4 new shares"."""
    start, _ = amount.written.span
    spans = (each.written.span for each in stated if each.old.value != 1)
    is_within = any(first < start < last for first, last in spans)
    return amount.is_for_several or (is_within and not _PER_SHARE.match(amount.after))


def _read_with_consolidation(story: Story) -> Terms | None:
    return _read(story) if story.amounts and story.says(names.SPLIT) else None


WORDING = Wording("capital_return", names.CAPITAL_RETURN, _read)
UNDER_ANOTHER_NAME = Wording(
    "capital_return",
    phrase(names.SPECIAL_DIVIDEND.pattern, names.SPLIT.pattern),
    _read_with_consolidation,
)
"""A payout with a consolidation takes this formula even if the title names only one of the two."""
