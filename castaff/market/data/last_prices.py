"""Series with the last price that is known for them on a day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import OuterRef, Subquery

from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, Posting, Series, SettlementPrice


@dataclass(frozen=True)
class PricedSeries:
    series: SeriesTerms
    last_trading_day: date
    price: Decimal | None
    priced_on: date | None
    """None for the price with which an event left it, while it has had none since."""

    @property
    def posting(self) -> Posting | None:
        """The one that gave it its strike and lot."""
        return self.series.entry.posting if self.series.entry else None


def with_last_prices(
    book: Book, contract: Contract, series: Sequence[SeriesTerms], day: date
) -> list[PricedSeries]:
    known = SettlementPrice.objects.filter(series=OuterRef("pk"), date__lte=day).exclude(price=None)
    last = known.order_by("-date")[:1]
    rows = Series.objects.filter(pk__in=[each.id for each in series]).values_list(
        "pk", Subquery(last.values("price")), Subquery(last.values("date"))
    )
    prices = {pk: (price, on) for pk, price, on in rows}
    schedule, found = book.schedule(contract, day), []
    last_days = {each: schedule.last_trading_day(each) for each in {s.expiry for s in series}}
    for each in series:
        price, on = prices[each.id]
        if each.entry and (on or date.min) < each.entry.valid_from:
            # A price from before the event does not belong beside the terms from after it.
            price, on = Decimal(each.carried) if each.carried else None, None
        found.append(PricedSeries(each, last_days[each.expiry], price, on))
    return found
