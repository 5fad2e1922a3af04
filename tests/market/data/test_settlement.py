from datetime import date, timedelta
from decimal import Decimal

import pytest

from castaff.demo.fictional_events import share
from castaff.market.book.reading import Book
from castaff.market.data.expiring import codes_by_day, dated, futures
from castaff.market.data.settlement import settlements
from castaff.market.models import Contract, Dividend
from tests.examples import (
    ACME,
    EFFECTIVE,
    OTHER,
    PRICES,
    announced,
    in_review,
    share_of,
    split,
    text_of,
)
from tests.imports.test_imports import effect, faults, load
from tests.web.posting import submit

BEFORE, AFTER = date(2040, 3, 1), date(2040, 9, 3)


def pays(company, ex_date, amount, **more):
    share = share_of(company)
    Dividend.objects.create(share=share, ex_date=ex_date, amount=amount, currency="EUR", **more)


def settlement(contract, expiry):
    book = Book()
    return settlements(book, [dated(book, 0, contract, expiry)])[0]


def edsp(code, expiry="2040-12"):
    return settlement(Contract.objects.get(code=code), expiry).result.edsp


def test_an_o_class_inherits_its_parents_ratios(preparer, approver):
    first = announced(preparer, split(2), EFFECTIVE - timedelta(7)).prices(PRICES).ratio()
    first.calculate().submit().approve(approver)
    in_review(preparer).approve(approver)
    pays(ACME, BEFORE, "1")
    pays(ACME, AFTER, "9", status="forecast")
    assert edsp("AC8O") == edsp("AC8") == Decimal("1.44")  # 1 × 0.5 × 0.96 + 1 × 0.96


def test_after_a_merger_each_share_counts_for_its_own_time(preparer, approver):
    offer = {"type": "share_offer", "new_shares": "0.5", "old_shares": "1"}
    script = announced(preparer, offer, other=OTHER, new_isin=OTHER.isin).prices(PRICES)
    script.ratio().calculate().submit().approve(approver)
    pays(ACME, BEFORE, "1")
    pays(OTHER, BEFORE, "100")
    pays(OTHER, AFTER, "3")
    assert edsp("AC8") == 5  # 1 × 2 + 3


def test_the_page_shows_each_dividend_with_its_ratio(signed_in, preparer, approver):
    in_review(preparer).approve(approver)
    client = signed_in(preparer)
    page = client.get("/contracts/AC8/edsp/2040-12/")
    text = text_of(submit(client, page, "amount", {"ex_date": "2040-03-01", "amount": "1.5"}))
    assert "So far EUR 2.4000" in text
    assert "1 Mar 2040 Acme EUR 1.50 × 0.96 1 1.4400 1.4400" in text


def test_a_stock_future_waits_for_its_close(signed_in, preparer):
    announced(preparer, day=date(2022, 4, 1)).prices({"AC6 2022-04": "50"})
    client = signed_in(preparer)
    page = client.get("/contracts/AC6/edsp/2022-04/")
    assert "waits for the official close of Acme, Amsterdam in EUR, on 14 Apr 2022" in text_of(page)
    assert "Provisional EDSP EUR 48.20" in text_of(submit(client, page, "price", {"price": "48.2"}))


def test_an_o_class_listed_by_a_merger_settles_like_its_parent(preparer, approver):
    offer = {"type": "share_offer", "new_shares": "3", "old_shares": "2"}
    script = announced(preparer, offer, other=OTHER, new_isin=OTHER.isin).prices(PRICES)
    script.ratio().calculate().submit().approve(approver)
    pays(ACME, BEFORE, "3")
    pays(OTHER, BEFORE, "0.3")
    assert edsp("AC8O") == edsp("AC8") == 2


def test_each_contract_settles_on_its_own_listing(db):
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    load("contracts", f"{heading}AC6,future,{ACME.isin},Acme,XAMS,XAMS,EUR,100\n")
    added = load("contracts", f"{heading}AL6,future,{ACME.isin},Acme,XLON,XAMS,GBX,1000\n")
    assert "further listing, London in GBX" in added.report["warnings"][0]
    closes = f"isin,date,close,currency\n{ACME.isin},2040-12-21,50,EUR\n{ACME.isin},2040-12-21,"
    assert "market is needed, because Acme is listed in" in faults(load("closes", f"{closes}1,"))[0]
    assert "currency fits no listing" in faults(load("closes", f"{closes}1,USD"))[0]
    load("closes", f"{closes}43.21,GBP")
    assert (edsp("AC6"), edsp("AL6")) == (50, 4321)


def listed_in(share_market, market="XAMS", kind="future", **conventions):
    spec = {"contract": "AC6", "kind": kind, "isin": ACME.isin, "company": "Acme"}
    spec |= {"share_market": share_market, "market": market, "currency": "EUR"}
    spec |= {"standard_lot": "100"} | conventions
    effect(load("contracts", f"{','.join(spec)}\n{','.join(spec.values())}"))
    return Contract.objects.get()


@pytest.mark.parametrize("market", ["XAMS", "XEUR"])
def test_a_future_on_an_italian_share_ends_on_the_thursday(db, market):
    assert settlement(listed_in("XMIL", market), "2026-09").series.last_trading_day == date(
        2026, 9, 17
    )
    changed = listed_in("XMIL", market, expiry_rule="third_friday")
    assert settlement(changed, "2026-09").series.last_trading_day == date(2026, 9, 18)


def test_a_future_does_not_wait_for_a_close_on_a_holiday_of_its_share(db):
    assert settlement(listed_in("XSTO"), "2026-06").series.last_trading_day == date(2026, 6, 18)


def test_milans_own_future_settles_on_the_opening_auction(db):
    future = listed_in("XMIL", "XMIL")
    load("closes", f"isin,date,close\n{ACME.isin},2026-09-18,50")
    assert settlement(future, "2026-09").result is None
    load("opens", f"isin,date,open\n{ACME.isin},2026-09-18,49.5")
    assert edsp("AC6", "2026-09") == Decimal("49.5")


def test_a_dividend_future_on_a_us_share_counts_from_january(db):
    listed_in("XNYS", kind="dividend_future")
    for month in (3, 6, 9, 12):
        pays(ACME, date(2025, month, 10), "0.51")
    assert edsp("AC6", "2026-01") == Decimal("2.04")


def test_the_desks_short_cut_finds_the_same_days(closed_out):
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot,expiry_rule"
    specs = {"A": ("XAMS", ""), "B": ("XMIL", ""), "C": ("XAMS", "day_before"), "D": ("XAMS", "")}
    for n, (code, (market, rule)) in enumerate(specs.items()):
        row = f"{code},future,{share(200 + n, '').isin},{code},{market},XAMS,EUR,100,{rule}"
        effect(load("contracts", f"{heading}\n{row}"))
        load("prices", f"contract,expiry,date,price\n{code},2040-09,2040-06-11,1")
    found = codes_by_day(Book(), date(2040, 9, 1), date(2040, 9, 30), futures())
    assert found == {date(2040, 9, 20): ["B", "C"], date(2040, 9, 21): ["A", "D"]}
