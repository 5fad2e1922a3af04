"""What subtractions, divisors, deliverables and early expiries leave in the book."""

from datetime import date, timedelta
from decimal import Decimal as D  # noqa: N817
from fractions import Fraction

import pytest
from django.urls import reverse as reverse_url

from castaff.demo.script import contract, load_table
from castaff.market.book import history
from castaff.market.book.catalogue import profiles
from castaff.market.book.holdings import holdings
from castaff.market.book.reading import Book
from castaff.market.data.expiring import dated
from castaff.market.models import Contract, Dividend, PolicyVersion, Position, Series
from castaff.notices.checks import edsp_standing
from castaff.notices.models import Calculation, Document, ExtraPrice, LateFact
from castaff.notices.preparing.extra_prices import enter_extra_price, fix_fractions
from castaff.notices.reports.impact import impact_of
from castaff.notices.reports.standing_calculation import standing_calculation
from castaff.notices.reports.verification import faults_of
from castaff.readers.notice import read_notice_text
from castaff.web.api.schemas.contracts import ContractOut
from castaff.web.forms.proposals import from_reading
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    issued,
    listed,
    lots,
    reverse,
    series,
    share_of,
    split,
    text_of,
)

CONTRACTS = [contract("AC", "option", 100), contract("ACF", "future", 100)]
PRICES = {"AC 2040-09 call 40": "12", "AC 2040-09 call 50": "3", "ACF 2040-09": "50"}
LATER, EXPIRY = EFFECTIVE + timedelta(7), date(2040, 9, 21)
DEMERGER = {"type": "demerger", "extra_shares": "1", "held_shares": "4"}
CASH_OFFER = {"type": "cash_offer", "offer_price": "55"}
MIXED_OFFER = {"type": "share_offer", "new_shares": "1", "old_shares": "2", "cash": "20"}
BIDDER = {"other": OTHER, "new_isin": OTHER.isin}


def dividend(amount):
    return {"type": "special_dividend", "special_dividend": amount}


@pytest.fixture
def issue(preparer, approver):
    """The first event, with 7 contracts held in every series."""

    def first(event, policy="occ", contracts=CONTRACTS, prices=PRICES, close=None, **more):
        script = announced(preparer, event, policy=policy, contracts=contracts, **more)
        script.prices(prices).ratio()
        if close:
            enter_extra_price(**script.signed(), which=ExtraPrice.EXPIRY, price=close, source="NSE")
        for each in Series.objects.all():
            Position.objects.create(series=each, date=CUM_DATE, account="Long", quantity=7)
        assert issued(script, approver).notice.state == "final"
        return script

    yield first
    assert [fault for each in Document.objects.all() for fault in faults_of(each)] == []


@pytest.fixture
def again(preparer, approver):
    """Another event, on every contract of the share."""

    def second(event, day=LATER, policy="occ", **more):
        for each in Series.objects.all() if day == LATER else ():
            each.prices.create(date=day - timedelta(1), price=50)
        script = announced(preparer, event, day, policy=policy, contracts=(), **more).ratio()
        assert issued(script, approver).notice.state == "final"
        return script

    return second


def strikes(code, day=EFFECTIVE):
    return [(each.strike, each.version, each.lot) for each in series(code, day)]


def held(day=EFFECTIVE):
    """The number of contracts in each code's first series."""
    book, contracts = Book(), Contract.objects.all()
    found = holdings(book, {each.pk: CUM_DATE for each in contracts}, day)
    first = {c.code: s.id for c in contracts for s in book.series(c, day)[:1]}
    return {code: n for code, pk in first.items() if (n := found[pk].get("Long"))}


def delivers(code, day=date.max):
    return profiles([listed(code)], day)[0].delivers


def effects(code):
    return history.of_contract(listed(code))[0].effects


def impact(script):
    standing = standing_calculation(script.signed()["notice"])
    lines = impact_of(script.notice.pk, standing.calculation.outcome, standing.number).lines
    return {f"{each.contract.code} {each.series.name}": each for each in lines}


def settled(code, expiry="2040-09"):
    book, own = Book(), listed(code).series.get(expiry=expiry)
    return edsp_standing.standings(book, [dated(book, own.pk, own.contract, expiry)])[0]


def closes(company, price, day=EXPIRY):
    share_of(company).home.closes.create(date=day, price=price)


# Subtraction and divisors


def test_a_subtraction_moves_strikes_and_files_land_on_the_series_meant(issue, preparer):
    issue(dividend("10"))
    assert strikes("AC") == [(30, 1, 100), (40, 1, 100)]
    assert effects("AC")[0] == "Strikes were lowered by EUR 10.00."
    for day, price in ((CUM_DATE - timedelta(3), "11"), (EFFECTIVE, "4")):
        heading = "contract,expiry,right,strike,settlement_price"
        load_table(preparer, "prices", heading, f"AC,2040-09,call,40,{price}", day=day)
        found = [each.price for each in series("AC", priced_on=day)]
        assert found == ([None, 4] if day == EFFECTIVE else [11, None])
    assert held() == {"AC": 7, "ACF": 7}


def test_a_futures_last_price_is_lowered_before_it_checks_the_edsp(issue):
    script = issue(dividend("30"))
    closes(ACME, "20")
    assert settled("ACF").found.case.last_price.price.value == 20
    assert impact(script)["ACF Sep40"].lacks_price


def test_a_second_event_on_the_day_starts_from_the_exact_divisor(issue, again):
    issue(split(3), "nse", prices=PRICES | {"AC 2040-09 call 50": "3000"})
    assert Book().terms(listed("AC")).entry.divisor == 3
    second = again(split(2), EFFECTIVE, "nse")
    option = standing_calculation(second.notice).calculation.outcome.contracts[0]
    assert [each.settlement_price for each in option.before.series] == [4, 1000]
    assert lots() == {"AC": 600, "ACF": 600}


def test_a_whole_split_multiplies_positions_and_keeps_the_code(issue):
    script = issue(split(4))
    assert (held(), lots()) == ({"AC": 28, "ACF": 28}, {"AC": 100, "ACF": 100})
    assert strikes("AC") == [(10, 1, 100), (D("12.5"), 1, 100)]
    listed("ACF").series.get().prices.create(date=EFFECTIVE, price="13")
    assert impact(script)["ACF Sep40"].margin == D("0.5") * 100 * 28


# Deliverables


def test_another_split_moves_to_a_numbered_code_with_a_larger_multiplier(issue):
    issue(split(3, 2))
    assert held() == {"AC1": 7, "ACF1": 7}
    assert strikes("AC1") == [(D("26.67"), 1, 150), (D("33.33"), 1, 150)]
    assert strikes("AC") == [(40, 0, 100), (50, 0, 100)]
    assert delivers("AC1") == "150 shares of Acme"


def test_a_fractions_cash_is_fixed_by_a_correction_and_goes_with_a_reversal(issue, approver):
    script = issue(split(1, 3))
    assert strikes("AC1") == [(40, 0, 100), (50, 0, 100)]
    assert delivers("AC1") == "33 shares of Acme + cash for 0.3333 of a share of Acme"
    closes(ACME, "150")
    assert "fraction_not_fixed" in [each.code for each in settled("ACF1").doubts]

    fix_fractions(**script.signed(), price=D(120), source="The transfer agent")
    issued(script, approver)
    assert delivers("AC1") == "33 shares of Acme + EUR 40.00 in cash"
    assert (held(), Contract.objects.count()) == ({"AC1": 7, "ACF1": 7}, 4)
    assert (settled("ACF1").edsp, settled("ACF1").doubts) == (D("49.9"), [])
    assert settled("ACF").edsp == 150

    reverse(script, approver)
    assert held() == {"AC": 7, "ACF": 7}
    assert lots() == {"AC": 100, "ACF": 100}


def test_margin_on_a_new_deliverable_waits_for_the_new_codes_own_price(issue):
    script = issue(split(1, 10))
    listed("ACF").series.get().prices.create(date=EFFECTIVE, price="510")
    assert impact(script)["ACF Sep40"].lacks_price
    listed("ACF1").series.get().prices.create(date=EFFECTIVE, price="51")
    line = impact(script)["ACF Sep40"]
    assert (line.becomes, line.margin) == ([(7, "ACF1", 100)], 700)


def test_past_dividends_are_per_new_share_after_a_reverse_split(issue):
    prices = {"ACD 2040-12": "1.50"}
    issue(split(1, 10), contracts=[contract("ACD", "dividend_future", 100)], prices=prices)
    for day, amount in ((date(2040, 3, 1), "1"), (date(2040, 9, 3), "5")):
        Dividend.objects.create(share=share_of(ACME), ex_date=day, amount=amount, currency="EUR")
    assert [each.ratio for each in Book().ratios(share_of(ACME).pk)] == [10]
    assert settled("ACD", "2040-12").edsp == 15
    assert (settled("ACD1", "2040-12").edsp, settled("ACD1", "2040-12").doubts) == (D("1.5"), [])


def test_a_deliverable_is_adjusted_again_under_its_code(issue, again):
    issue(DEMERGER, other=OTHER)
    again(split(2), company=OTHER)
    assert delivers("AC1") == "100 shares of Acme + 50 shares of Other Holdings"
    assert delivers("AC1", EFFECTIVE) == "100 shares of Acme + 25 shares of Other Holdings"
    assert (held(LATER), strikes("AC1", LATER)[0]) == ({"AC1": 7, "ACF1": 7}, (40, 0, 100))


def test_cash_stays_in_a_deliverable_and_the_old_code_ends_with_its_share(issue, again):
    issue(MIXED_OFFER, **BIDDER)
    assert lots() == {"AC1": 100, "ACF1": 100}
    assert effects("AC") == ["Delisted.", "One contract of 100 became 1 × AC1 of 100."]
    assert effects("AC1")[0] == "Deliverable: 50 shares of Other Holdings + EUR 2,000.00 in cash."
    again(dividend("4"), company=OTHER)
    assert strikes("AC1", LATER) == [(38, 1, 100), (48, 1, 100)]
    closes(OTHER, "58")
    assert settled("ACF1").edsp == 49


def test_a_cash_offer_leaves_only_cash_to_deliver(issue, signed_in, viewer):
    issue(CASH_OFFER)
    assert (delivers("AC1"), held()) == ("EUR 5,500.00 in cash", {"AC1": 7, "ACF1": 7})
    assert Book().contracts_on(share_of(ACME)) == []
    assert (settled("ACF1").edsp, settled("ACF1").current.is_plain) == (55, False)
    assert "55.00 in cash" in text_of(signed_in(viewer).get("/contracts/ACF1/edsp/2040-09/"))


def test_a_dividend_future_has_no_dividends_after_a_cash_offer(issue):
    prices = {"ACD 2040-12": "1.50", "ACD 2041-12": "1.50"}
    issue(CASH_OFFER, contracts=[contract("ACD", "dividend_future", 100)], prices=prices)
    Dividend.objects.create(share=share_of(ACME), ex_date=CUM_DATE, amount="1", currency="EUR")
    assert [settled("ACD1", each).edsp for each in ("2040-12", "2041-12")] == [1, 0]


def test_a_dividend_above_a_strike_is_delivered_and_the_next_code_is_taken(issue, again):
    issue(dividend("45"))
    assert delivers("AC1") == "100 shares of Acme + EUR 4,500.00 in cash"
    again(split(1, 2))
    assert delivers("AC1") == "50 shares of Acme + EUR 4,500.00 in cash"
    assert delivers("AC2") == "50 shares of Acme"


def test_a_multiplier_that_a_ratio_made_small_stays_the_multiplier(issue, again):
    issue({"type": "ratio", "ratio": "1.25"})
    again(split(1, 2))
    assert (lots()["AC1"], delivers("AC1")) == (80, "40 shares of Acme")


def test_an_entered_deliverable(issue):
    terms = {"own_shares": "1", "other_shares": "0.1", "other_isin": OTHER.isin, "cash": "0.5"}
    issue({"type": "deliverable"} | terms, other=OTHER)
    assert Book().terms(listed("AC1")).cash == Fraction(1, 2)
    assert delivers("AC1") == "100 shares of Acme + 10 shares of Other Holdings + EUR 50.00 in cash"


def test_a_notice_on_the_bidder_proposes_the_numbered_contracts(issue):
    issue(MIXED_OFFER, **BIDDER)
    reading = read_notice_text(f"Stock split of Other Holdings\nISIN: {OTHER.isin}")
    assert [each["code"] for each in from_reading(reading)["contracts"]] == ["AC1", "ACF1"]


def test_a_series_that_a_deliverable_missed_is_a_late_fact(issue, preparer):
    issue(split(1, 10))
    heading = "contract,expiry,right,strike,settlement_price"
    load_table(preparer, "prices", heading, "AC,2040-09,put,45,1", day=CUM_DATE)
    assert "missed AC Sep40 put 45" in LateFact.objects.get().message


def test_pages_and_the_api_speak_of_deliverables(issue, signed_in, viewer):
    script, client = issue(MIXED_OFFER, **BIDDER), signed_in(viewer)
    addresses = ("/contracts/AC1/", "/contracts/AC/", "/contracts/")
    pages = [text_of(client.get(f"{each}?as_of={EFFECTIVE}")) for each in addresses]
    assert "Multiplier 100 Deliverable 50 shares of Other Holdings + EUR 2,000.00" in pages[0]
    assert "AC was delisted, and its positions were given a new code, by" in pages[1]
    assert "moved the positions of ACF to a new code" in settled("ACF").ended
    assert not [each for each in pages if "O-class" in each]
    odd = client.get(reverse_url("non_standard", args=["csv"]), {"as_of": EFFECTIVE}).getvalue()
    assert odd.count(b"50 shares of Other Holdings + EUR 2,000.00 in cash") == 2
    page = text_of(client.get(f"/notices/{script.notice.pk}/impact/"))
    assert "7 × AC1 of 100 Each delivers 50 shares of Other Holdings" in page
    export = client.get(f"/notices/{script.notice.pk}/impact.csv").getvalue()
    assert b"new_code_position" in export
    out = ContractOut.of(profiles([listed("AC1")], EFFECTIVE)[0])
    assert (out.multiplier, out.numbered_from, out.o_class_of) == ("100", "AC", None)
    assert out.deliverable.dict() == {
        "shares": [{"isin": OTHER.isin, "quantity": "50"}],
        "cash": "2000",
        "in_lieu": [],
    }


@pytest.mark.parametrize(
    ("event", "name", "fault"),
    [
        (split(2), "divisor", "has the divisor 7"),
        (dividend("1"), "deduction", "has the deduction 7"),
        (split(1, 2), "multiplier", "the figures of AC in"),
        (CASH_OFFER, "deliverable", "the figures of AC in"),
    ],
)
def test_verification_notices_a_changed_figure(issue, event, name, fault):
    issue(event)
    document = Document.objects.get()
    calculation: Calculation = document.submission.calculation
    result = calculation.outcome.result
    if name in ("divisor", "deduction"):
        vars(result)[name] = D(7)
    elif name == "multiplier":
        vars(result.contracts[0])[name] = D(7)
    else:
        vars(result.contracts[0].deliverable)["cash"] = D(7)
    assert fault in " ".join(faults_of(document))


# Early expiry


def test_an_early_expiry_ends_the_contracts_until_it_is_reversed(issue, approver):
    script = issue(DEMERGER, "nse", other=OTHER, close=D(49))
    assert (lots(), lots(CUM_DATE)) == ({}, {"AC": 100, "ACF": 100})
    assert effects("AC") == ["Expired early."]
    assert [each.close_out for each in impact(script).values()] == [6300, 0, -700]
    reverse(script, approver)
    assert held() == {"AC": 7, "ACF": 7}


@pytest.mark.parametrize(("policy", "lot"), [("nse", 300), ("idem", 100)])
def test_a_policy_says_which_lot_later_series_have(issue, policy, lot):
    issue(split(3), policy)
    future = Contract.objects.get(code="ACF")
    assert [Book().lot_of_new_series(future, day) for day in (CUM_DATE, LATER)] == [100, lot]


@pytest.mark.parametrize(
    ("policy", "event", "lot"),
    [
        ("asx", dividend("1") | {"cum_price": "52"}, 100),  # 101.9608 is in the band
        ("asx", dividend("1") | {"cum_price": "51"}, 102),
        ("euronext", split(2), 100),  # held as two standard contracts
        ("occ", split(2), 100),
    ],
)
def test_later_series_that_follow_the_open_ones_have_their_lot(issue, policy, event, lot):
    PolicyVersion.objects.filter(name=policy).update(adjusts_standard_lot=True)
    issue(event, policy)
    for code in ("AC", "ACF"):
        assert series(code)[0].lot == Book().lot_of_new_series(listed(code), LATER) == lot


def test_the_admin_console_refuses_deliverables_under_the_same_code(admin_client):
    settings = PolicyVersion.objects.values().get(name="ice") | {"rule_split": "deliver"}
    form = {name: value for name, value in settings.items() if value} | {"name": "island"}
    form |= {"lot_decimals": 0, "option_lot_decimals": 0}
    address = reverse_url("admin:market_policyversion_add")
    assert list(admin_client.post(address, form).context["errors"]) == [
        [
            "cannot keep the same code while a rule changes the deliverable, because a code has "
            "one deliverable; let the whole position move (`move`)"
        ]
    ]
    assert admin_client.post(address, form | {"lot_treatment": "move"}).status_code == 302


def test_a_stored_policy_with_deliverables_in_place_warns_and_still_verifies(issue):
    PolicyVersion.objects.filter(name="occ").update(lot_treatment="in_place")
    issue(split(1, 2))
    assert held() == {"AC1": 7, "ACF1": 7}
    assert "code_not_kept" in [
        each["code"] for each in Document.objects.get().submission.acknowledged
    ]


def test_a_package_on_a_small_deliverable_takes_the_multiplier_as_its_lot(preparer, approver):
    PolicyVersion.objects.filter(name="occ").update(rules={"split": "deliver"})
    event = DEMERGER | {"method": "package"}
    script = announced(preparer, event, policy="occ", contracts=CONTRACTS[:1], other=OTHER)
    Contract.objects.update(lot=40)
    script.prices({"AC 2040-09 call 40": "5"}, "open_interest").ratio()
    issued(script, approver)
    assert strikes("AC") == [(40, 0, 100)]
    stated = Document.objects.get().submission.calculation.outcome.contracts[0].deliverable
    held_by_book = (
        Book()
        .terms(listed("AC"))
        .deliverable(series("AC")[0].lot, {share_of(each).pk: each.name for each in (ACME, OTHER)})
    )
    assert (
        held_by_book.in_words("EUR") == stated == "40 shares of Acme + 10 shares of Other Holdings"
    )
