"""Which share an ISIN means, now that open notices may have announced new ones."""

from castaff.market.book.reading import Book
from castaff.market.models import Share
from castaff.notices.models import Notice


def find_share(isin: str) -> Share | None:
    """By its ISIN, a former one, or one that an open notice is about to give it."""
    holder = Book().share_with(isin) if isin else None
    if not isin or (holder and not is_only_a_name(holder)):
        return holder
    notice = announcing(isin)
    return notice.share if notice else holder


def announcing(isin: str) -> Notice | None:
    """The open notice that gives its own share this ISIN."""
    coming = Notice.objects.filter(new_isin=isin, state__in=Notice.OPEN).exclude(share=None)
    return next((each for each in coming if not each.event.moves_to_other_share), None)


def is_only_a_name(share: Share) -> bool:
    """As when a notice named a bidder by an ISIN whose announcement had not been entered yet."""
    return not (Notice.objects.live().filter(share=share).exists() or Book().ever_on(share))


def other_isin(notice: Notice) -> str:
    """The other company's ISIN as it was typed, as long as that still finds its share."""
    if notice.other_share is None:
        return ""
    event = notice.event
    terms = (getattr(event, name) for name, term in event.terms().items() if term.kind == "isin")
    typed = (notice.new_isin if event.moves_to_other_share else next(terms, None)) or ""
    found = find_share(typed)
    stands = found and (found == notice.other_share or typed == notice.other_share.newest.isin)
    return typed if stands else notice.other_share.newest.isin
