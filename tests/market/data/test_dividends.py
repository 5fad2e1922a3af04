from datetime import date, timedelta
from decimal import Decimal

import pytest

from castaff.audit.trail import history_of
from castaff.documents.spreadsheets import to_csv
from castaff.imports import exports
from castaff.market.book.adding import ShareSpec
from castaff.market.models import Dividend
from castaff.notices.checks.warnings import warnings_on_terms
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import LateFact
from tests.examples import (
    ACME,
    DIVIDEND,
    EFFECTIVE,
    FUTURES,
    OTHER,
    PRICES,
    announced,
    correct,
    issued,
    listed,
    ready,
    reverse,
    share_of,
    split,
    text_of,
)
from tests.imports.test_imports import effect, faults, load
from tests.market.data.test_settlement import edsp, settlement
from tests.notices.checks.test_plausibility import acknowledged
from tests.web.posting import submit

SPECIAL = {"type": "special_dividend", "special_dividend": "5.20"}


def dividends(*rows, heading="ex_date,amount", company=ACME, **options):
    lines = [f"isin,{heading}", *(f"{company.isin},{row}" for row in rows)]
    return load("dividends", "\n".join(lines), **options)


def on_list():
    rows = Dividend.objects.live().filter(twin=None)
    return [f"{each.ex_date:%m-%d} {each.kind} {each.money}" for each in rows]


def warnings(script):
    return {
        each.code: each.message for each in warnings_on_terms(Inputs(script.signed()["notice"]))
    }


@pytest.fixture
def client(signed_in, preparer):
    return signed_in(preparer)


@pytest.fixture
def acme(preparer):
    return ready(preparer)


def answer(client, given):
    page = client.get(Dividend.objects.in_question().get().get_absolute_url())
    submit(client, page, "answer", {"answer": given})


def test_issuing_records_the_dividends_and_reversing_takes_them_back(preparer, approver):
    event = {
        "type": "special_dividend",
        "special_dividend": "133.26",
        "ordinary_dividend": "270.84",
    }
    script = announced(preparer, event, company=ShareSpec(ACME.isin, "Acme", "XLON", "GBX"))
    script.prices({"AC6 2040-09": "5830", "AC8 2040-12": "450"}).ratio(cum_price="6101")
    issued(script, approver)
    assert on_list() == ["06-12 ordinary GBX 270.84", "06-12 special GBX 133.26"]
    assert edsp("AC8") == edsp("AC8O") == Decimal("264.6494")
    reverse(script, approver)
    assert on_list() == []
    assert history_of(Dividend.objects.first()).first().summary == "Taken back with its notice"


def test_a_reversal_restores_what_the_list_said_before(acme, approver):
    dividends(f"{EFFECTIVE},0.9,yes", heading="ex_date,amount,forecast")
    issued(acme, approver)
    assert on_list()[0] == "06-12 ordinary EUR 1"
    reverse(acme, approver)
    assert (on_list(), Dividend.objects.live().get().status) == (
        ["06-12 ordinary EUR 0.9"],
        "forecast",
    )


def test_a_correction_moves_them(acme, approver):
    correct(issued(acme, approver), effective_date=EFFECTIVE + timedelta(1))
    assert warnings(acme) == {}
    issued(acme.prices(PRICES).ratio(cum_price="51"), approver)
    assert on_list() == ["06-13 ordinary EUR 1", "06-13 special EUR 2"]
    assert not Dividend.objects.in_question()


def test_they_stay_while_another_notice_for_the_event_does(preparer, approver):
    first = issued(ready_on(preparer, FUTURES[:1], {"AC6 2040-09": "50"}), approver)
    issued(ready_on(preparer, FUTURES[1:], {"AC8 2040-12": "1.5"}), approver)
    assert edsp("AC8") == Decimal("0.96")
    reverse(first, approver)
    assert edsp("AC8") == Decimal("0.96")


def ready_on(preparer, contracts, prices):
    return announced(preparer, contracts=contracts).prices(prices).ratio(cum_price="51")


@pytest.mark.parametrize("imported_first", [False, True])
def test_a_special_dividend_that_a_file_does_not_mark(client, preparer, approver, imported_first):
    script = announced(preparer, SPECIAL).prices(PRICES).ratio(cum_price="52")
    steps = [
        lambda: issued(script, approver),
        lambda: dividends("2040-03-01,0.40", f"{EFFECTIVE},5.20"),
    ]
    for step in reversed(steps) if imported_first else steps:
        step()
    assert edsp("AC8") == Decimal("0.3600")
    answer(client, "wrong")
    again = dividends(f"{EFFECTIVE},5.20")
    assert "cancelled by the desk" in again.report["warnings"][0]
    assert (edsp("AC8"), LateFact.objects.count()) == (Decimal("0.3600"), 0)


@pytest.mark.parametrize("amount", ["2", "3"])
def test_a_days_special_or_total_does_not_replace_its_ordinary(acme, approver, amount):
    issued(acme, approver)
    assert "stays as it is" in dividends(f"{EFFECTIVE},{amount}").report["warnings"][0]
    assert edsp("AC8") == Decimal("0.96")


@pytest.mark.parametrize(
    ("given", "left"), [("replaces", ["09-04"]), ("wrong", ["09-03"]), ("both", ["09-03", "09-04"])]
)
def test_a_like_amount_on_a_nearby_date_is_asked_about(client, acme, given, left):
    dividends("2040-09-03,0.805")
    assert "Did the date move?" in dividends("2040-09-04,0.805").report["warnings"][0]
    assert edsp("AC8") == Decimal("0.8050")
    answer(client, given)
    dividends("2040-09-03,0.805", "2040-09-04,0.805")
    assert on_list() == [f"{day} ordinary EUR 0.805" for day in left]
    assert not Dividend.objects.in_question()


def test_equal_dividends_that_one_file_tells_apart_are_not_asked_about(acme):
    rows = "2040-04-05,6.5,no", "2040-04-05,6.5,yes", "2040-05-03,6.5,no"
    dividends(*rows, heading="ex_date,amount,special")
    assert len(on_list()) == 3


def test_parts_add_up_once(acme):
    rows = "2040-04-16,1.40,From earnings", "2040-04-16,1.40,From reserves"
    dividends(*rows, heading="ex_date,amount,description")
    assert dividends(*rows, heading="ex_date,amount,description").report["same"] == 1
    exported = to_csv(exports.heading("dividends"), exports.rows("dividends", None))
    assert load("dividends", exported).report["same"] == 1
    assert edsp("AC8") == Decimal("2.8000")


@pytest.mark.parametrize(("repeats", "total"), [("parts", "2.8"), ("once", "1.4")])
def test_rows_that_nothing_tells_apart_are_a_question(acme, repeats, total):
    rows = ["2040-04-16,1.40"] * 2
    assert "--repeats parts" in dividends(*rows).report["cause"]
    effect(dividends(*rows, repeats=repeats))
    assert edsp("AC8") == Decimal(total)


def test_an_ordinary_dividend_that_the_terms_lack(preparer):
    script = announced(preparer, SPECIAL | {"special_dividend": "6.50"}).ratio(cum_price="170")
    dividends(f"{EFFECTIVE},6.50")
    assert script.signed()["notice"].ratio == Decimal("0.96176471")
    assert "With it the ratio is 0.96024465." in warnings(script)["dividend_not_in_terms"]


@pytest.mark.parametrize(
    ("row", "code"),
    [(f"{EFFECTIVE},1.1", "dividend_differs"), ("2040-06-13,1", "dividend_on_other_date")],
)
def test_terms_that_the_list_contradicts(acme, row, code):
    dividends(row)
    assert list(warnings(acme)) == [code]


def test_a_list_that_comes_to_contradict_an_issued_notice(client, acme, approver):
    issued(acme, approver)
    assert "EUR 1 is EUR 1.1 on the list" in dividends(f"{EFFECTIVE},1.1").report["warnings"][0]
    dividends(f"{EFFECTIVE},1")
    assert not LateFact.objects.exists()
    page = client.get(Dividend.objects.first().get_absolute_url())
    submit(client, page, "Cancel the dividend", {"cancel": "", "reason": "Not paid"})
    assert "no longer on the list" in LateFact.objects.get().message


def test_a_dividend_future_priced_in_the_wrong_unit(preparer):
    script = announced(preparer, split(2)).prices(PRICES | {"AC8 2040-12": "0.015"}).ratio()
    dividends("2040-03-01,1")
    assert "dividend_price_differs" in acknowledged(script)


def test_a_ratio_applies_to_a_contract_that_is_listed_later(preparer, approver):
    issued(announced(preparer, split(2)).prices(PRICES).ratio(), approver)
    heading = "contract,kind,isin,market,standard_lot"
    effect(load("contracts", f"{heading}\nAD8,dividend_future,{ACME.isin},XEUR,1000"))
    dividends("2040-03-01,1.00", "2040-09-03,0.50")
    assert edsp("AC8") == edsp("AD8") == Decimal("1.0000")


def test_a_foreign_dividend_counts_at_the_issuers_amount_or_else_at_a_rate(acme):
    dividends("2040-03-01,1.10,USD", heading="ex_date,amount,currency")
    assert settlement(listed("AC8"), "2040-12").lacking_rates == [("EUR/USD", date(2040, 3, 1))]
    load("fx", "Date,USD\n2040-02-29,1.25\n2040-03-02,2")
    assert edsp("AC8") == Decimal("0.88")
    dividends("2040-03-01,0.9,EUR", heading="ex_date,amount,currency")
    dividends("2040-03-01,1.10,USD", heading="ex_date,amount,currency")
    assert (on_list(), edsp("AC8")) == (["03-01 ordinary USD 1.1"], Decimal("0.9"))


def test_a_notice_in_another_currency_is_told_of_the_issuers_amount(preparer):
    script = announced(preparer, SPECIAL | {"ordinary_dividend": "USD 1.1"})
    script.ratio("A bank", fx={"EUR/USD": Decimal("1.25")}, cum_price="52")
    dividends(f"{EFFECTIVE},1.1,USD,0.9", heading="ex_date,amount,currency,converted_amount")
    assert "EUR 0.9" in warnings(script)["issuer_amount_unused"]


def test_a_bidder_in_another_currency_settles_at_the_recorded_rate(preparer, approver):
    offer = {"type": "share_offer", "new_shares": "1", "old_shares": "1"}
    bidder = ShareSpec(OTHER.isin, "Other", "XLON", "GBX")
    issued(
        announced(preparer, offer, other=bidder, new_isin=OTHER.isin).prices(PRICES).ratio(),
        approver,
    )
    load("closes", f"isin,date,close\n{OTHER.isin},2040-09-21,4250")
    assert settlement(listed("AC6"), "2040-09").result is None
    load("fx", "Date,GBP\n2040-09-21,0.85")
    assert edsp("AC6", "2040-09") == 50


def test_a_preparer_moves_a_dividend_and_gives_its_parts(client, acme):
    dividends("2040-03-01,1.4")
    address = Dividend.objects.get().get_absolute_url()
    page = client.get(address)
    typed = {"ex_date": "2040-05-02", "part1-amount": "1.4", "part2-amount": "1.4"}
    assert "The parts add up to EUR 2.8" in text_of(submit(client, page, "ex_date", typed))
    typed["amount"] = "2.8"
    assert "Say why" in text_of(submit(client, page, "ex_date", typed))
    submit(client, page, "ex_date", typed | {"reason": "Put off"})
    assert on_list() == ["05-02 ordinary EUR 2.8"]
    assert "Moved. Put off preparer" in text_of(client.get(address))
    assert "changed after the page was loaded" in text_of(
        submit(client, page, "ex_date", typed | {"reason": "Again"})
    )


def test_a_part_or_a_conversion_in_another_currency_is_a_bad_row(acme):
    heading = "ex_date,amount,currency,converted_amount,converted_currency,part"
    rows = "2040-03-01,1,USD,1,CHF,", "2040-04-02,1,EUR,,,a", "2040-04-02,1,USD,,,b"
    part, converted = faults(dividends(*rows, heading=heading))
    assert part == "4 currency must be as in row 3, another part of the same dividend"
    assert converted == "2 converted_amount Acme is not quoted in CHF."


def correct_terms(script, approver, fx, **terms):
    correct(script, event=script.notice.event.parse(script.notice.terms | terms))
    return issued(script.ratio("A bank", fx={"EUR/USD": Decimal(fx)}, cum_price="51"), approver)


@pytest.mark.parametrize("typed", ["USD 1.25", "EUR 1.25"])
def test_a_correction_of_the_rate_or_the_currency_reaches_the_list(preparer, approver, typed):
    script = announced(preparer, DIVIDEND | {"ordinary_dividend": typed}).prices(PRICES)
    issued(script.ratio("A bank", fx={"EUR/USD": Decimal("1.15")}, cum_price="51"), approver)
    correct_terms(script, approver, "1.25", ordinary_dividend="USD 1.25")
    assert (edsp("AC8"), LateFact.objects.count()) == (Decimal("0.96"), 0)


def test_a_notice_turns_an_open_question_round_and_keeps_it(acme, approver):
    dividends("2040-06-13,1")
    dividends(f"{EFFECTIVE},1")
    issued(acme, approver)
    assert (edsp("AC8"), Dividend.objects.in_question().get().ex_date.day) == (Decimal("0.96"), 13)


def test_a_dividend_that_has_moved_away_outlives_its_notice(client, acme, approver):
    issued(acme, approver)
    dividends("2040-06-19,1")
    answer(client, "replaces")
    reverse(acme, approver)
    assert on_list() == ["06-19 ordinary EUR 1"]


def test_a_correction_is_told_that_the_desk_cancelled_its_dividend(client, acme, approver):
    issued(acme, approver)
    page = client.get(Dividend.objects.first().get_absolute_url())
    submit(client, page, "Cancel the dividend", {"cancel": "", "reason": "Not paid"})
    assert "was cancelled by the desk" in warnings(correct(acme))["dividend_not_listed"]


def test_a_converted_amount_does_not_outlive_its_amount_in_silence(client, acme):
    dividends("2040-03-01,1.25,USD,1", heading="ex_date,amount,currency,converted_amount")
    page = client.get(Dividend.objects.get().get_absolute_url())
    refused = submit(client, page, "ex_date", {"amount": "USD 1.5", "reason": "Raised"})
    assert "belongs to the old amount" in text_of(refused)


def test_a_second_converted_amount_does_not_replace_the_first(acme):
    share_of(ACME).listings.create(market="XLON", currency="GBX")
    heading = "ex_date,amount,currency,converted_amount,converted_currency"
    dividends("2040-03-01,1.25,USD,1.04,EUR", heading=heading)
    second = dividends("2040-03-01,1.25,USD,88,GBX", heading=heading)
    assert "keeps the issuer's EUR 1.04" in second.report["warnings"][0]
    assert edsp("AC8") == Decimal("1.04")


def test_a_file_that_lacks_a_known_part_is_pointed_out(acme):
    dividends("2040-04-16,1.4,Earnings", "2040-04-16,1.4,Reserves", heading="ex_date,amount,part")
    later = dividends("2040-04-16,1.45,Reserves", heading="ex_date,amount,part")
    assert "leaves out “Earnings”" in later.report["warnings"][0]


@pytest.mark.parametrize(
    ("second", "later", "expected"), [(split(2), 1, "0.5"), (split(4), 0, "0.125")]
)
def test_a_notice_for_other_contracts_counts_if_it_is_another_event(
    preparer, approver, second, later, expected
):
    first = announced(preparer, split(2), contracts=FUTURES[1:]).prices({"AC8 2040-12": "1"})
    issued(first.ratio(), approver)
    other = announced(preparer, second, EFFECTIVE + timedelta(later), contracts=FUTURES[:1])
    issued(other.prices({"AC6 2040-09": "50"}).ratio(), approver)
    dividends("2040-03-01,1")
    assert edsp("AC8") == Decimal(expected)


def test_a_fair_value_converts_a_past_dividend_as_its_edsp_does(preparer):
    script = announced(preparer, {"type": "cash_offer", "offer_price": "50"}, contracts=FUTURES[1:])
    dividends("2040-03-01,1.25,USD", heading="ex_date,amount,currency")
    load("fx", "Date,USD\n2040-03-01,1.25\n2040-06-11,1")
    script.prices({"AC8 2040-12": "1"}).ratio("A bank", fx={"EUR/USD": Decimal(1)}).calculate()
    assert script.notice.calculations.get().outcome.contracts[0].series[0].after.fair_value == 1
