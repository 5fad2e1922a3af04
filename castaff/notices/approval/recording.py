"""Putting a notice's dividends on the list when it is issued, and taking them back."""

from castaff.market.book.reading import Book
from castaff.market.data.dividends import DividendList
from castaff.market.models import Posting
from castaff.notices.inputs.dividends import issued_case, named_in


def record_dividends(posting: Posting) -> None:
    """The caller holds the share's lock."""
    dividends = DividendList([posting.share_id])
    # Another notice for the same event may name what this one no longer does.
    day = posting.supersedes.effective_date if posting.supersedes else None
    same_day = Book().postings.filter(share=posting.share, effective_date=day) if day else ()
    for each in [posting, *(other for other in same_day if other != posting)]:
        named = named_in(issued_case(each), posting.share, str(each)) if each.effective_date else []
        dividends.follow_notice(posting.share_id, each.notice_id, named)
    dividends.save(None)
