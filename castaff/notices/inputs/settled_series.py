"""An EDSP's gathered inputs, written down for a snapshot."""

from collections.abc import Iterator

from castaff.documents.days_and_places import long_day
from castaff.documents.settlement import Earlier, SettledSeries
from castaff.market.book.reading import Book
from castaff.market.data.settlement import Settlement
from castaff.notices.models import IssuedEdsp


def settled_series(
    book: Book, found: Settlement, issued: IssuedEdsp | None
) -> SettledSeries | None:
    """None while it cannot be worked out."""
    if found.case is None or found.result is None:
        return None
    series, day = found.series, found.series.last_trading_day
    return SettledSeries(
        series_id=series.id,
        contract_id=series.contract.pk,
        code=series.contract.code,
        market=series.contract.market,
        last_trading_day=day,
        shares=dict(book.identity(each.share_id, day) for each in found.listings),
        basis=found.basis,
        case=found.case,
        result=found.result,
        notes=tuple(_notes(found)),
        replaces=Earlier(number=issued.document_number, edsp=issued.item.result.edsp)
        if issued
        else None,
    )


def _notes(found: Settlement) -> Iterator[str]:
    for each in (each for each in found.dividends if each.counts):
        lead = f"The dividend ex {long_day(each.ex_date)}"
        if each.in_parts:
            yield f"{lead} is the sum of {each.in_parts}."
        if each.converted:
            how = (
                f"at {each.converted_at}, as in its Final Notice"
                if each.converted_at
                else "by the company"
            )
            yield f"{lead} is converted {how}."
    for (pair, _), fixing in found.fixings.items():
        if fixing:
            yield f"{pair} is converted at the rate of {long_day(fixing.day)}."
