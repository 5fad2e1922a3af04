from datetime import timedelta
from decimal import Decimal

import pytest

from castaff.demo.script import contract
from castaff.documents.spreadsheets import to_csv
from castaff.market.models import Position, Series
from castaff.notices.approval import retracting
from castaff.notices.models import Notice
from castaff.notices.reports import impact_table
from castaff.notices.reports.impact import impact_of
from castaff.notices.reports.standing_calculation import standing_calculation
from castaff.rules.margin import bookable
from tests.examples import CUM_DATE, EFFECTIVE, announced, issued, reverse, split, text_of

CONTRACTS = [contract("AC6", "future", 100), contract("AC", "option", 100)]


@pytest.fixture
def script(preparer):
    script = announced(preparer, contracts=CONTRACTS)
    script.prices({"AC6 2040-09": "50", "AC 2040-09 call 50": "3"}).ratio(
        cum_price="51"
    ).calculate()
    for series in Series.objects.all():
        for account, quantity in (("Long", 7), ("Short", -5), ("=Short too", -2)):
            Position.objects.create(
                series=series, date=CUM_DATE, account=account, quantity=quantity
            )
    return script


def impact(script):
    standing = standing_calculation(script.signed()["notice"])
    return impact_of(script.notice.pk, standing.calculation.outcome, standing.number)


def settle(price):
    Series.objects.get(contract__code="AC6").prices.create(date=EFFECTIVE, price=price)


def test_each_position_with_its_equalisation_and_margin(script):
    settle("48.25")
    option, future = (line for line in impact(script).lines if line.account == "Long")
    assert future.becomes == [(7, "AC6", 100), (7, "AC6O", 4)]
    assert future.margin == 182  # (48.25 − 48) × 104 × 7
    assert option.equalisation == Decimal("3.36")  # the lot was rounded down, so the buyer is paid


def test_a_balanced_book_nets_to_zero_and_another_is_pointed_out(script):
    settle("47.1234")
    net = impact(script).by_currency()["EUR"].net
    assert (net.equalisation, net.margin, impact(script).unbalanced()) == (0, 0, [])
    Position.objects.filter(account="Short", series__strike=None).delete()
    assert impact(script).unbalanced() == ["AC6 Sep40"]


def test_cash_is_bookable_and_the_residue_has_its_own_line(script, signed_in, viewer):
    settle("48.0006")
    client, address = signed_in(viewer), f"/notices/{script.notice.pk}/impact"
    text = text_of(client.get(f"{address}/"))  # 0.4368, −0.312 and −0.1248
    assert "Long 2 EUR +3.36 EUR +0.44" in text
    assert "Rounding residue EUR 0.00 EUR −0.01 Net 6 EUR 0.00 EUR 0.00" in text
    assert client.get(f"{address}.csv").getvalue().endswith(b"EUR,0.00,-0.01,0.00\r\n")


@pytest.mark.parametrize(
    ("unit", "booked"), [("EUR", "-2.51"), ("GBX", "-3"), ("JPY", "-3"), ("KWD", "-2.505")]
)
def test_the_smallest_unit(unit, booked):
    assert str(bookable(unit)(Decimal("-2.505"))) == booked


def test_margin_waits_for_the_days_price(script, signed_in, viewer):
    text = text_of(signed_in(viewer).get(f"/notices/{script.notice.pk}/impact/"))
    assert "Long 2 EUR +3.36 Waits for prices" in text
    assert "not approved yet" in text


def test_the_export_keeps_an_account_name_as_text(script, signed_in, viewer):
    content = signed_in(viewer).get(f"/notices/{script.notice.pk}/impact.csv").getvalue().decode()
    assert "'=Short too,AC,2040-09,call,50,-2,48.00,-2,100,ACO,-2,4,EUR,-0.96,," in content


@pytest.mark.parametrize("price", [None, "48.0006"])
def test_the_csv_holds_the_rows_of_the_workbook(script, price):
    if price:
        settle(price)
    for series in Series.objects.all():
        for n, account in enumerate(("Flat", 'A "B", C', "100%s", "Two\r\nlines", " @É", "")):
            series.positions.create(date=CUM_DATE, account=account, quantity=n * 10**15)
    rows = list(impact_table.rows(found := impact(script)))
    assert [(row[0], row[5], *row[-3:]) for row in rows[:16]] == [
        (each.account, each.position, each.equalisation, each.margin, each.close_out)
        for each in found.lines
    ]
    chunks = impact_table.csv_chunks(impact_table.HEADING, found)
    assert b"".join(chunks) == to_csv(impact_table.HEADING, rows)


@pytest.mark.parametrize(
    ("query", "shown", "more"),
    [
        ({}, [("=Short too", "AC"), ("=Short too", "AC6"), ("Long", "AC")], 3),
        ({"account": "Short"}, [("Short", "AC"), ("Short", "AC6")], 0),
        ({"account": "Nobody"}, [], 0),
    ],
)
def test_the_page_lists_the_first_positions(
    script, signed_in, viewer, monkeypatch, query, shown, more
):
    monkeypatch.setattr("castaff.web.views.impact.LINES_SHOWN", 3)
    page = signed_in(viewer).get(f"/notices/{script.notice.pk}/impact/", query)
    assert [(each.account, each.contract.code) for each in page.context["lines"]] == shown
    assert page.context["more"] == more
    assert "Net 6 EUR" in text_of(page)


def test_a_second_event_on_the_day_starts_from_the_first_ones_positions(script, preparer, approver):
    script.submit().approve(approver)
    second = (
        announced(preparer, split(2), contracts=CONTRACTS)
        .ratio()
        .calculate()
        .submit()
        .approve(approver)
    )
    settle("24.5")
    futures = [
        each
        for each in impact(second).lines
        if each.account == "Long" and not each.contract.before.is_option
    ]
    assert [each.becomes for each in futures] == [[(14, "AC6", 100)], [(7, "AC6O", 8)]]
    assert futures[0].margin == 700
    assert all(line.margin is None for line in impact(script).lines)


def test_a_correction_shows_what_is_left_to_book(script, approver, signed_in):
    client, address = signed_in(approver), f"/notices/{script.notice.pk}/"
    script.submit().approve(approver)
    assert client.get(f"{address}differences.csv").status_code == 404
    retracting.start_correction(**script.signed(), reason="The close was wrong.")
    script.ratio("A desk note", cum_price="41").calculate().submit().approve(approver)

    # At 0.95 and a lot of 105 the buyer gets 7 × 0.75, and had been paid 3.36.
    assert "Long EUR +1.89 Waits for prices" in text_of(client.get(f"{address}impact/"))
    settle("48.25")
    rows = client.get(f"{address}differences.csv").getvalue().decode()
    assert "Long,EUR,1.89,369.25" in rows  # (48.25 − 47.5) × 105 × 7, less the 182 before
    assert "'=Short too,EUR,-0.54,-105.5" in rows


def test_while_a_correction_is_prepared_the_page_says_whose_figures_it_has(
    script, approver, signed_in
):
    number = script.submit().approve(approver).notice.documents.get().number
    retracting.start_correction(**script.signed(), reason="The close was wrong.")
    script.ratio("A desk note", cum_price="41").calculate()
    text = text_of(signed_in(approver).get(f"/notices/{script.notice.pk}/impact/"))
    assert "Long 2 EUR +3.36" in text
    assert f"These are the figures of {number}, not of the correction" in text


def test_a_correction_to_another_day_is_not_netted(script, approver, signed_in):
    script.submit().approve(approver)
    retracting.start_correction(**script.signed(), reason="The date was wrong.")
    Notice.objects.update(effective_date=EFFECTIVE + timedelta(1))
    script.prices({"AC6 2040-09": "50", "AC 2040-09 call 50": "3"})
    script.ratio(cum_price="51").calculate().submit().approve(approver)
    text = text_of(signed_in(approver).get(f"/notices/{script.notice.pk}/impact/"))
    assert "was for another day and must be taken back in full" in text
    assert "Left to book" not in text


def test_what_a_reversed_notice_did_stays_as_it_was(preparer, approver):
    def split_in(new):
        script = announced(preparer, split(new), contracts=CONTRACTS[:1])
        return issued(script.prices({"AC6 2040-09": "50"}).ratio(), approver)

    first = split_in(2)
    Series.objects.get().positions.create(date=CUM_DATE, account="Long", quantity=10)
    settle("16")
    reverse(first, approver)
    found = [impact(each).lines for each in (first, split_in(3), first)]
    assert [(line.position, line.margin) for (line,) in found] == [
        (10, -18_000),
        (10, Decimal("-2000.1")),
        (10, -18_000),
    ]
