from datetime import timedelta
from decimal import Decimal

import pytest

from castaff.audit.trail import history_of
from castaff.notices.models import LateFact
from castaff.notices.preparing.share_data import ValuationEntries, enter_valuation
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    correct,
    in_review,
    issued,
    split,
    text_of,
)
from tests.imports.test_imports import PRICES, load
from tests.imports.test_series_finder import calls, dividend
from tests.notices.shorthand import FUTURE, warned
from tests.web.posting import submit


@pytest.fixture
def script(preparer, approver):
    """Issued with Sep40 alone."""
    script = announced(preparer, contracts=FUTURE).prices({"AC6 2040-09": "50.5"})
    return issued(script.ratio(cum_price="51"), approver)


def price(expiry, day, value, code="AC6"):
    return load("prices", f"{PRICES}{code},{expiry},,,{day},{value},\n")


def doubts():
    return [each.message.partition(" ")[2] for each in LateFact.objects.open()]


def test_a_missed_series_stays_on_the_desk_until_it_is_corrected(
    script, signed_in, preparer, approver
):
    assert "missed AC6 Dec40" in price("2040-12", CUM_DATE, 51).report["warnings"][0]
    price("2040-12", EFFECTIVE, 50)
    book = "account,contract,expiry,quantity\nLong,AC6,Dec40,500\nShort,AC6,Dec40,-500"
    load("positions", book, day=CUM_DATE)
    client, address = signed_in(preparer), script.notice.get_absolute_url()
    assert "Issued, and in doubt 1 Acme" in text_of(client.get("/"))
    impact = text_of(client.get(f"{address}impact/"))
    assert ("There are positions in AC6 Dec40" in impact, "net to zero" in impact) == (True, False)

    submit(client, client.get(address), "facts", {"reason": "Dec40 was missed"})
    assert "in doubt" in text_of(client.get("/"))
    issued(script, approver)
    assert "in doubt" not in text_of(client.get("/"))
    impact = text_of(client.get(f"{address}impact/"))
    assert ("EUR +54,080.00" in impact, "EUR −54,080.00" in impact) == (True, True)


def test_a_series_that_first_trades_after_the_event_is_no_news(script):
    price("2040-12", EFFECTIVE, 50)
    price("2040-03", CUM_DATE - timedelta(200), 50)
    assert doubts() == []


def test_a_position_can_show_that_a_series_was_there_before(script):
    price("2040-12", EFFECTIVE, 50)
    load("positions", "account,contract,expiry,quantity\nLong,AC6,Dec40,5", day=CUM_DATE)
    assert doubts() == ["missed AC6 Dec40, which traded by its cum date, 11 Jun 2040."]


def test_a_contract_that_nobody_knew_of_was_missed_too(script):
    load("contracts", f"contract,kind,isin,market,standard_lot\nACF,future,{ACME.isin},XEUR,10")
    price("2040-09", CUM_DATE, 50, "ACF")
    assert "missed ACF Sep40" in doubts()[0]


def test_another_price_is_in_doubt_until_it_is_put_back(script):
    price("2040-09", CUM_DATE, 52)
    assert doubts() == ["used 50.5 for AC6 Sep40, but its settlement price of 11 Jun 2040 is 52."]
    price("2040-09", CUM_DATE, "50.50")
    assert doubts() == []
    assert history_of(script.notice).first().summary.startswith("No longer so: CA")


def test_another_official_close(script):
    load("closes", f"isin,date,close\n{ACME.isin},{CUM_DATE},51.00")
    assert doubts() == []
    load("closes", f"isin,date,close\n{ACME.isin},{CUM_DATE},51.2")
    assert "is EUR 51.00, but the official close of 11 Jun 2040 is EUR 51.2" in doubts()[0]


def test_a_close_that_is_typed_for_a_fair_value_counts_too(script, preparer):
    offer = {"type": "cash_offer", "offer_price": "60"}
    later = announced(preparer, offer, EFFECTIVE + timedelta(7), contracts=FUTURE)
    entries = ValuationEntries(bid_date=EFFECTIVE, closes={CUM_DATE: Decimal(55)})
    enter_valuation(**later.signed(), entries=entries)
    assert "the official close of 11 Jun 2040 is EUR 55" in " ".join(doubts())


def test_a_file_that_still_has_the_old_strikes(preparer, approver):
    issued(dividend(preparer), approver)
    assert (
        "have the strikes from before CA" in calls(EFFECTIVE, {48: 6, 50: 4}).report["warnings"][0]
    )


def test_a_dismissal_needs_a_reason_and_does_not_cover_later_news(script, signed_in, preparer):
    price("2040-09", CUM_DATE, 52)
    client, address = signed_in(preparer), f"{script.notice.get_absolute_url()}dismiss/"
    shown = {"facts": LateFact.objects.get().pk}
    assert "Say why the notice can stand" in text_of(client.post(address, shown))
    client.post(address, shown | {"reason": "The file is wrong"})
    price("2040-09", CUM_DATE, 52)
    assert doubts() == []
    assert "Reason: The file is wrong" in history_of(script.notice).first().summary
    price("2040-09", CUM_DATE, 53)
    assert len(doubts()) == 1


def test_the_next_notice_on_the_share_is_warned(script, preparer):
    price("2040-12", CUM_DATE, 51)
    later = announced(preparer, split(2), EFFECTIVE + timedelta(7), contracts=FUTURE)
    assert warned(later) == ["earlier_notice_in_doubt"]


def test_whoever_dismisses_a_doubt_is_no_longer_asked_to_approve_the_next_notice(
    script, signed_in, preparer, colleague
):
    price("2040-09", CUM_DATE, 52)
    later = announced(preparer, split(2), EFFECTIVE + timedelta(7), contracts=FUTURE)
    later.prices({"AC6 2040-09": "48", "AC6O 2040-09": "48"}).ratio().calculate().submit()
    client = signed_in(colleague)
    assert "Waiting for my approval" in text_of(client.get("/"))
    fields = {"facts": LateFact.objects.get().pk, "reason": "The file is wrong"}
    client.post(f"{script.notice.get_absolute_url()}dismiss/", fields)
    assert "Waiting for my approval" not in text_of(client.get("/"))
    assert later.signed()["notice"].state == "in_review"


def test_a_correction_that_keeps_the_other_close_is_warned_of_it(script, approver):
    load("closes", f"isin,date,close\n{ACME.isin},{CUM_DATE},60")
    price("2040-09", CUM_DATE, 52)
    issued(correct(script), approver)
    acknowledged = [each["code"] for each in script.notice.submissions.first().acknowledged]
    assert (acknowledged, doubts()) == (["close_differs"], [])


def test_a_close_that_comes_in_during_the_review_is_not_lost(preparer, approver):
    script = in_review(preparer)
    load("closes", f"isin,date,close\n{ACME.isin},{CUM_DATE},60")
    script.approve(approver)
    assert "the official close of 11 Jun 2040 is EUR 60" in doubts()[0]


def test_open_interest_in_a_contract_that_got_no_package(preparer, approver):
    event = {"type": "demerger", "method": "package", "extra_shares": "1", "held_shares": "1"}
    script = announced(preparer, event, contracts=FUTURE, other=OTHER)
    issued(script.prices({"AC6 2040-09": "0"}, "open_interest").ratio(), approver)
    load("prices", f"{PRICES}AC6,2040-09,,,{CUM_DATE},50,70")
    assert doubts() == ["gave AC6 no package, but it had open interest on 11 Jun 2040."]
