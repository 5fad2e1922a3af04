"""An issued calculation, held against what is on record now."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from castaff.documents.days_and_places import day
from castaff.documents.snapshot import Snapshot, digest
from castaff.market.book import twins
from castaff.market.book.order import built_upon
from castaff.market.book.reading import Book
from castaff.market.book.standing import Occasion, Standing, standing
from castaff.market.models import Contract, Posting, RepairEntry
from castaff.notices.checks.against_dividends import terms_against_list
from castaff.notices.checks.plausibility import close_differs
from castaff.notices.models import Submission
from castaff.rules.events.base import Method
from castaff.rules.numbers import show

# For how long after an event a file is checked for the strikes from before it.
RECENT = timedelta(days=14)
# No figure follows from these, and the repair itself tells members of them.
_LABELS = ("code", "listed_on", "listed_isin", "listed_name")
_OPTION_PRICES_UNUSED = (
    Method.PACKAGE,
    Method.SUBTRACTION,
    Method.DELIVERABLE,
    Method.EARLY_EXPIRY,
)


@dataclass(frozen=True)
class Fact:
    message: str
    contract: Contract | None = None
    figures: Sequence[object] = ()
    """What makes it this very fact, where the message names only the first of many."""

    @property
    def key(self) -> str:
        return digest(f"{self.message} {self.figures}")


class Hindsight:
    def __init__(self, posting: Posting, effective: date) -> None:
        self.posting, self.day, self.book = posting, effective, Book.seen_by(posting)
        issued = Submission.objects.filter(number=posting.document_number)
        text, self.acknowledged = issued.values_list("calculation__snapshot", "acknowledged").get()
        self.snapshot = Snapshot.from_text(text)
        self.prices: dict[int, Decimal | None] = {}
        # A package covers its contract whatever the series, and uses no price.
        repackaged = posting.entries.exclude(package=None).values_list("contract", "lots")
        self.packages = {pk for pk, lots in repackaged if not lots}
        for facts, contract in zip(
            self.snapshot.facts.contracts, self.snapshot.case.contracts, strict=True
        ):
            prices = (each.settlement_price for each in contract.series)
            self.prices.update(zip(facts.series_ids, prices, strict=True))

    def facts(self) -> Iterator[Fact]:
        if self.posting.method != Method.NONE:
            for contract in self._reached():
                held = standing(
                    self.book, contract, Occasion(self.day, self.snapshot.facts.open_interest_date)
                )
                yield from self._missed_package(held)
                yield from self._missed_series(held)
                yield from self._other_prices(held)
        yield from self._other_share_data()
        yield from self._old_strikes()
        yield from self._repairs()

    def _reached(self) -> Iterator[Contract]:
        """Those whose series it should have covered."""
        named = {each.id for each in self.snapshot.facts.contracts}
        same_day = Book().postings.filter(share=self.posting.share, effective_date=self.day)
        elsewhere = set(
            same_day.exclude(pk=self.posting.pk).values_list("entries__contract", flat=True)
        )
        passed = {*self.posting.left_out, *self.packages, *(elsewhere - named)}
        on_share = self.book.contracts_on(self.posting.share, self.day)
        return (each for each in on_share if each.pk not in passed)

    def _missed_series(self, held: Standing) -> Iterator[Fact]:
        if missed := [each for each in held.listed if each.id not in self.prices]:
            yield Fact(
                f"{self.posting} missed {held.contract} {missed[0].name}{_more(missed)}, which "
                f"traded by its cum date, {day(held.cum_date)}.",
                held.contract,
                [each.id for each in missed],
            )

    def _other_prices(self, held: Standing) -> Iterator[Fact]:
        pairs = ((each, self.prices.get(each.id), each.price) for each in held.listed)
        changed = [
            (each.name, used, now)
            for each, used, now in pairs
            if used is not None and now is not None and used != now
        ]
        unpriced = _OPTION_PRICES_UNUSED if held.contract.is_option else (Method.PACKAGE,)
        if changed and self.posting.method not in unpriced:
            name, used, now = changed[0]
            yield Fact(
                f"{self.posting} used {show(used)} for {held.contract} {name}, but its settlement "
                f"price of {day(held.cum_date)} is {show(now)}{_more(changed, ', and so for')}.",
                held.contract,
                changed,
            )

    def _other_share_data(self) -> Iterator[Fact]:
        """Unless the preparer knew of it, and said so to the approver."""
        share, notice_id = self.posting.share, self.posting.notice_id
        listed = terms_against_list(self.snapshot.case, share, notice_id, issued=True)
        for warning in [*close_differs(self.snapshot, share), *listed]:
            if asdict(warning) not in self.acknowledged:
                yield Fact(f"{self.posting} may need correcting. {warning.message}")

    def _missed_package(self, held: Standing) -> Iterator[Fact]:
        if self.posting.method == Method.PACKAGE and any(s.open_interest for s in held.series):
            on = day(self.snapshot.facts.open_interest_date)
            message = f"{self.posting} gave {held.contract} no package, but it had open interest"
            yield Fact(f"{message} on {on}.", held.contract)

    def _old_strikes(self) -> Iterator[Fact]:
        without = Book(without=self.posting.notice_id)
        for contract in (
            () if built_upon(self.posting.notice_id) else twins.options_of(self.posting)
        ):
            found = twins.misfilings(contract, Book(), without, self.day, self.day + RECENT)
            # One row alone may be a standard series that was listed again at an old strike.
            if first := next((each for each in found if len(each.moves) > 1), None):
                yield Fact(
                    f"The prices of {contract} for {day(first.day)} have the strikes from before "
                    f"{self.posting}. If the event was put off, a correction of its date moves "
                    "them to the right series.",
                    contract,
                )

    def _repairs(self) -> Iterator[Fact]:
        used = (each for each in Book.repairs_since(self.posting) if self._used(each))
        for repair, entries in groupby(used, lambda each: each.posting):
            first, *rest = entries
            summary = " ".join(map(str, [first, *rest]))
            message = f"{self.posting} rested on what {repair} has repaired. {summary}"
            yield Fact(message, first.contract)

    def _used(self, repaired: RepairEntry) -> bool:
        if repaired.field in _LABELS or self.posting.method == Method.NONE:
            return False
        if repaired.model == "series":
            return repaired.row_id in self.prices
        if repaired.contract_id:
            return any(each.id == repaired.contract_id for each in self.snapshot.facts.contracts)
        return repaired.posting.share_id in (self.posting.share_id, self.posting.other_share_id)


def _more(items: Sequence[object], lead: str = " and") -> str:
    return f"{lead} {len(items) - 1:,} more" if items[1:] else ""
