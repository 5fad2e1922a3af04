"""Invented companies with events around today, so that the desk has work to do."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.utils import timezone
from stdnum import isin

from castaff.accounts.models import User
from castaff.demo.script import Script, contract, load_table
from castaff.market.book.adding import ShareSpec
from castaff.notices.intake.receiving import take_in
from castaff.rules.calendars import Calendar
from castaff.rules.expiries import first_live_expiry

INVENTED = "Invented for the demo"

NOTICE = """Corporate action notice (fictional)

Amsterdam Market
No. CA{today:%y%m%d}XX
Issue date: {today:%d %B %Y}
Effective date: {effective:%d %B %Y}
Company: {share.name}
ISIN: {share.isin}
Contracts: Stock future FB6, Dividend future FB8
Corporate action: Special dividend

Details: The company will pay a special dividend of EUR 2.40 per share and, on the same day, \
an ordinary dividend of EUR 0.85 per share.

Adjustments: Ratio method.
Cum price: The official closing price on Euronext Amsterdam.
Lots: The lot size will be divided by the ratio. The standard lot sizes are FB6 (100) and \
FB8 (10,000), and a new contract (O-class) is introduced for anything above them.
"""

UPDATE = """:16R:GENL
:20C::CORP//DEMO1
:23G:REPL
:22F::CAEV//CAPD
:16S:GENL
:16R:USECU
:35B:ISIN {share.isin}
{share.name}
:16S:USECU
:16R:CADETL
:98A::XDTE//{effective:%Y%m%d}
:92F::GRSS//EUR3,25
:16S:CADETL
"""


def share(number: int, name: str) -> ShareSpec:
    stem = f"NL0DEMO{number:04}"
    return ShareSpec(stem + isin.calc_check_digit(stem), name, "XAMS", "EUR")


def session(ahead: int) -> date:
    """The first, second and so on after today."""
    day = timezone.localdate()
    for _ in range(ahead):
        day = Calendar("XAMS").session_after(day)
    return day


def expiry(days_ahead: int) -> str:
    return first_live_expiry(timezone.localdate() + timedelta(days_ahead))


def option_chain(code: str, spot: int) -> dict[str, str]:
    """Intrinsic value plus a time value that fades away from the money."""
    prices = {}
    for months, month in enumerate((expiry(30), expiry(120)), start=1):
        for strike in range(spot - 6, spot + 7, 2):
            time_value = Decimal(8 - abs(strike - spot)) * months / 5
            for right, intrinsic in (("call", spot - strike), ("put", strike - spot)):
                prices[f"{code} {month} {right} {strike}"] = str(max(intrinsic, 0) + time_value)
    return prices


def load(preparer: User, approver: User) -> None:
    near, far = expiry(30), expiry(120)
    Script.announce(
        preparer,
        share(1, "Fictional Ferries"),
        {"type": "special_dividend", "special_dividend": "1.75", "ordinary_dividend": "0.60"},
        session(1),
        reference=f"{INVENTED}. Try a cum price of 42.30",
        contracts=[contract("FF6", "future", 100), contract("FF", "option", 100)],
    ).prices({f"FF6 {near}": "41.745", f"FF6 {far}": "41.96"} | option_chain("FF", 42))

    Script.announce(
        preparer,
        share(2, "Imaginary Instruments"),
        {"type": "split", "new_shares": "3", "old_shares": "1"},
        session(1),
        reference=INVENTED,
        contracts=[contract("II6", "future", 100), contract("II", "option", 100)],
    ).prices({f"II6 {near}": "186.42"} | option_chain("II", 186)).ratio().calculate().submit()

    Script.announce(
        preparer,
        share(3, "Notional Nurseries"),
        {"type": "capital_return", "cash": "3.10", "new_shares": "9", "old_shares": "10"},
        session(4),
        reference=INVENTED,
        conditions=["Shareholders vote for the capital return."],
        contracts=[contract("NN6", "future", 100)],
    ).announce_to_members().approve(approver)

    _finished_with_positions(preparer, approver)

    Script.announce(
        preparer,
        share(6, "Pretend Printworks"),
        {"type": "cash_offer", "offer_price": "31.50"},
        session(9),
        reference=INVENTED,
        contracts=[contract("PP6", "future", 100), contract("PP", "option", 100)],
    ).prices({f"PP6 {far}": "31.42", f"PP {far} call 28": "3.6", f"PP {far} put 32": "0.9"}).ratio()

    text = NOTICE.format(
        today=timezone.localdate(), effective=session(7), share=share(4, "Fabled Breweries")
    )
    take_in(user=preparer, name="fabled-breweries.txt", content=text.encode())
    update = UPDATE.format(share=share(3, "Notional Nurseries"), effective=session(6))
    take_in(user=preparer, name="custodian.fin", content=update.encode())

    Script.announce(
        preparer,
        share(7, "Make-Believe Mining"),
        {"type": "split", "new_shares": "2", "old_shares": "3"},
        session(8),
        other=share(8, "Make-Believe Metals"),
        reference=INVENTED,
        scenarios=[False, True],
        package_weight=Fraction(1, 2),
        open_interest_date=session(5),
        contracts=[contract("MB6", "future", 300)],
    ).prices({f"MB6 {far}": "12.40"}).prices({f"MB6 {far}": "85"}, "open_interest").ratio()

    _with_a_deliverable(preparer, approver)


def _with_a_deliverable(preparer: User, approver: User) -> None:
    """Issued, with the cash for its fraction of a share still to be fixed."""
    stem, month = "US0DEMO0009", expiry(60)
    company = ShareSpec(stem + isin.calc_check_digit(stem), "Unreal Utilities", "XNAS", "USD")
    quotes = {"call 1": "0.31", "call 2": "0.04", "put 1": "0.09", "put 2": "0.82"}
    Script.announce(
        preparer,
        company,
        {"type": "split", "new_shares": "1", "old_shares": "15"},
        Calendar("XCBO").session_before(session(1)),
        market="XCBO",
        policy="occ",
        reference=INVENTED,
        contracts=[contract("UU", "option", 100)],
    ).prices(
        {f"UU {month} {name}": price for name, price in quotes.items()}
    ).ratio().calculate().submit().approve(approver)


def _finished_with_positions(preparer: User, approver: User) -> None:
    """Effective on the last session, with a balanced book and that day's prices."""
    calendar, near = Calendar("XAMS"), expiry(30)
    effective = calendar.session_before(session(1))
    cum = calendar.session_before(effective)
    company = share(5, "Mythical Mills")
    Script.announce(
        preparer,
        company,
        {
            "type": "rights_issue",
            "extra_shares": "2",
            "held_shares": "7",
            "subscription_price": "18",
        },
        effective,
        reference=INVENTED,
        contracts=[
            contract("MM6", "future", 100),
            contract("MM8", "dividend_future", 10_000),
            contract("MM", "option", 100),
        ],
    ).prices(
        {f"MM6 {near}": "24.07", f"MM8 {effective.year + 1}-12": "0.82"} | option_chain("MM", 24)
    ).ratio(INVENTED, cum_price="24.00").calculate().submit().approve(approver)
    book = [("Member A", 120, -40), ("Member B", -75, 15), ("Member C", -45, 25)]
    positions = [f"{name},MM6,{near},,,{n}\n{name},MM,{near},call,24,{m}" for name, n, m in book]
    heading = "account,contract,expiry,right,strike,quantity"
    load_table(preparer, "positions", heading, *positions, day=cum)
    heading = "contract,expiry,settlement_price"
    load_table(preparer, "prices", heading, f"MM6,{near},22.91", day=effective)
    load_table(preparer, "dividends", "isin,ex_date,amount", f"{company.isin},{cum},0.41")
