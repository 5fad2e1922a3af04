"""A generated exchange: 500 shares, 10,000 notices and 1,000,000 series with a price each.

A share has 2,000 series, but the first four have 100,000, 10,000, 5,000 and 20, and the rest
fewer to keep the total. One notice on each of 120 shares is open; the other notices are history.
"""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.db import connection, transaction
from django.utils import timezone

from castaff.accounts.models import User
from castaff.audit.models import Entry
from castaff.demo.fictional_events import session, share
from castaff.demo.script import Script
from castaff.market.models import Contract, Listing, Share
from castaff.notices.models import Notice
from castaff.rules.calendars import Calendar

SHARES, NOTICES, SERIES, OPEN = 500, 10_000, 1_000_000, 120
SIZES = [100_000, 10_000, 5_000, 20]
FUTURES = 4
DIVIDEND = {"type": "special_dividend", "special_dividend": "EUR 2"}


def insert(table: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The fastest plain way that each engine has."""
    names = ", ".join(f'"{name}"' for name in columns)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({names}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join("?" * len(columns))
            connection.connection.executemany(
                f"INSERT INTO {table} ({names}) VALUES ({marks})", rows
            )


def script_for(number: int) -> Script:
    notice = Notice.objects.get(share__listed_isin=share(number, "").isin, state__in=Notice.OPEN)
    return Script(notice, User.objects.get(username="preparer"))


def generate() -> None:
    preparer = User.objects.create_user("preparer", is_preparer=True)
    User.objects.create_user("approver", is_approver=True)
    with transaction.atomic():
        shares = Share.objects.bulk_create(
            Share(listed_isin=share(n, "").isin, listed_name=f"Company {n}") for n in range(SHARES)
        )
        listings = Listing.objects.bulk_create(
            Listing(share=each, market="XAMS", currency="EUR") for each in shares
        )
        spec = {
            "market": "XAMS",
            "currency": "EUR",
            "standard_lot": 100,
            "lot": 100,
            "tick": "0.01",
        }
        contracts = Contract.objects.bulk_create(
            Contract(code=f"{kind[0].upper()}{n}", kind=kind, listing=each, **spec)
            for n, each in enumerate(listings)
            for kind in ("future", "option")
        )
        _series(contracts)
        _history(shares, contracts)
    connection.cursor().execute("ANALYZE")
    for n in range(OPEN):
        day = session(1 if n < 30 else n % 20 + 2)
        conditions = ["A vote."] * (n >= 100)
        script = Script.announce(preparer, share(n, ""), DIVIDEND, day, conditions=conditions)
        if n < 30:
            script.ratio(cum_price="50")
        if 10 <= n < 30:
            script.calculate()
        if 20 <= n < 30:
            script.submit()


def _series(contracts: list[Contract]) -> None:
    usual, extra = divmod(SERIES - sum(SIZES), SHARES - len(SIZES))
    sizes = [*SIZES, *(usual + (n < extra) for n in range(SHARES - len(SIZES)))]
    # The notices whose pages are timed are on shares with the full 2,000.
    for n in range(10, 30):
        sizes[-n] -= 2000 - sizes[n]
        sizes[n] = 2000
    year, listed = timezone.localdate().year + 1, str(timezone.localdate() - timedelta(30))

    def rows() -> Iterable[tuple[object, ...]]:
        for future, option, size in zip(contracts[::2], contracts[1::2], sizes, strict=True):
            for month in range(1, FUTURES + 1):
                yield future.pk, f"{year}-{3 * month:02}", "", None, 0, listed
            for n in range(size - FUTURES):
                strike = f"{20 + n // 20 / 2:g}"
                yield (
                    option.pk,
                    f"{year}-{n % 10 + 1:02}",
                    ("call", "put")[n // 10 % 2],
                    strike,
                    0,
                    listed,
                )

    insert(
        "market_series",
        ("contract_id", "expiry", "right", "strike", "version", "listed_on"),
        rows(),
    )
    cum = Calendar("XAMS").session_before(session(1))
    price = "(40 + id % 20) || '.' || (id % 97) || '5'"
    price = f"CAST({price} AS numeric)" if connection.vendor == "postgresql" else price
    connection.cursor().execute(
        "INSERT INTO market_settlementprice (series_id, date, price, open_interest) "
        f"SELECT id, '{cum}', {price}, 10 FROM market_series"
    )


def _history(shares: list[Share], contracts: list[Contract]) -> None:
    """Rows for lists and searches to pass over. They have no calculations behind them."""
    today = timezone.localdate()
    notices = Notice.objects.bulk_create(
        Notice(
            state="final" if n % 10 else "cancelled",
            share=(each := shares[n % SHARES]),
            listing=each.home,
            company=each.listed_name,
            isin=each.listed_isin,
            market="XAMS",
            policy="euronext",
            terms=DIVIDEND | {"special_dividend": f"EUR 0.{n + 1}"},
            effective_date=today - timedelta(7 + (NOTICES - n) // 2),
        )
        for n in range(NOTICES - OPEN)
    )
    links = (
        (each.pk, contracts[2 * (n % SHARES) + k].pk)
        for n, each in enumerate(notices)
        for k in (0, 1)
    )
    insert("notices_notice_contracts", ("notice_id", "contract_id"), links)
    Entry.objects.bulk_create(
        Entry(
            actor_name="preparer",
            action="edited",
            subject_type="notice",
            subject_id=each.pk,
            summary="An act",
        )
        for each in notices
        for _ in range(8)
    )
