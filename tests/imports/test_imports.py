import io
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from castaff.audit.trail import history_of
from castaff.demo.script import contract
from castaff.imports import bad_rows, running, uploads
from castaff.imports.models import Upload
from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.market.models import (
    ClosingPrice,
    Contract,
    Dividend,
    InterestRate,
    Position,
    Series,
    SettlementPrice,
    Share,
)
from castaff.readers.tables import KINDS, Options
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    in_review,
    ready,
    split,
    text_of,
)
from tests.web.posting import submit

PRICES = "contract,expiry,right,strike,date,settlement_price,open_interest\n"
CONTRACTS = (
    "contract,kind,isin,company,share_market,market,currency,standard_lot,lot,tick,o_class_of\n"
)
SAMPLES = {
    "prices": f"{PRICES}AC6,2040-09,,,2040-06-11,50.25,7\nAC6,2040-12,,,2040-06-11,51.5,\n",
    "positions": "account,contract,expiry,date,quantity\n=007,AC6,2040-09,2040-06-11,-5\n",
    "contracts": f"{CONTRACTS}OHO,option,{OTHER.isin},Other,XPAR,XAMS,EUR,100,7,,OH\n"
    f"OH,option,{OTHER.isin},Other,XPAR,XAMS,EUR,100,,0.05,\n",
    "dividends": f"isin,ex_date,amount,forecast\n{ACME.isin},2040-03-01,0.55,yes\n",
    "closes": f"isin,date,close\n{ACME.isin},2040-03-01,48.25\n",
    "opens": f"isin,date,open\n{ACME.isin},2040-03-01,48.15\n",
    "rates": "currency,date,days,percent\nEUR,2040-06-11,90,-0.25\n",
    "fx": "date,base,currency,rate\n2040-06-11,EUR,USD,1.125\n",
}


def load(kind, content, user=None, *, name="a.csv", save_as="", **options):
    content = content if isinstance(content, bytes) else content.encode()
    return uploads.import_now(
        user=user,
        kind=kind,
        name=name,
        content=content,
        options=Options(**options),
        save_as=save_as,
    )


def faults(upload):
    return [
        f"{number} {column} {cause}" for number, column, cause in bad_rows.unpack(upload.bad_rows)
    ]


def effect(upload):
    assert upload.state == "imported", (upload.report, faults(upload))
    return [upload.report[key] for key in ("new", "changed", "new_series")]


def test_every_kind_has_a_loader_and_a_sample():
    assert set(KINDS) == set(running.LOADERS) == set(SAMPLES)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_repeat_and_an_export_change_nothing(signed_in, preparer, kind):
    ready(preparer)
    assert effect(load(kind, SAMPLES[kind]))[0] > 0
    assert effect(load(kind, SAMPLES[kind])) == [0, 0, 0]
    for extension in ("csv", "xlsx"):
        again = load(kind, signed_in(preparer).get(f"/tables/{kind}/export.{extension}").getvalue())
        assert (effect(again), again.report["same"] > 0) == ([0, 0, 0], True)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_template_has_the_readers_columns(signed_in, viewer, kind):
    content = signed_in(viewer).get(f"/tables/{kind}/template.xlsx").content
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert rows == [[column.name for column in KINDS[kind].columns]]


def test_an_overwritten_price_is_audited_and_voids_the_submission(preparer):
    script = in_review(preparer)
    upload = load("prices", SAMPLES["prices"])
    assert effect(upload) == [1, 1, 1]
    assert ["Row 2: AC6 Sep40 on 2040-06-11, price", "50.1", "50.25"] in history_of(
        upload
    ).get().changes
    assert script.signed()["notice"].state == "announced"


def test_an_empty_cell_keeps_the_stored_price(preparer):
    ready(preparer)
    load("prices", f"{PRICES}AC6,2040-09,,,2040-06-11,,12\n")
    stored = SettlementPrice.objects.get(series__contract__code="AC6")
    assert (stored.price, stored.open_interest) == (Decimal("50.1"), 12)


def test_every_bad_row_is_named_and_no_good_one_is_stored(preparer):
    announced(preparer)
    rows = (
        "ZZ6,2040-09,,,2040-06-11,1,\nAC6,2041-03,call,5,2040-06-11,1,\nAC6,soon,,,2040-06-11,1,\n"
    )
    found = faults(load("prices", SAMPLES["prices"] + rows))
    assert found[:2] == [
        "4 contract ZZ6 is not a known contract",
        "5 strike does not apply to the future AC6",
    ]
    assert found[2].startswith("6 expiry")
    assert not Series.objects.exists()


def test_a_failure_while_storing_leaves_nothing(preparer, monkeypatch):
    announced(preparer)
    monkeypatch.setattr("castaff.imports.running.summarise", lambda upload: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load("prices", SAMPLES["prices"])
    assert (Series.objects.count(), SettlementPrice.objects.count()) == (0, 0)
    assert Upload.objects.get().state == "checking"


@pytest.fixture
def halved(preparer, approver):
    """Strikes 40 and 80 became 20 and 40, and 0.03 and 0.04 both became 0.02."""
    script = announced(preparer, split(2), contracts=[contract("AC", "option", 100)])
    script.prices({f"AC 2040-09 call {strike}": "1" for strike in ("40", "80", "0.03", "0.04")})
    script.ratio().calculate().submit().approve(approver)
    return list(Series.objects.order_by("pk"))


def test_a_strike_means_the_series_that_had_it_on_that_day(halved):
    before = CUM_DATE - timedelta(3)
    load("prices", f"{PRICES}AC,2040-09,call,40,{before},7,\nAC,2040-09,call,40,{EFFECTIVE},9,\n")
    assert SettlementPrice.objects.get(price=7).series == halved[0]
    assert SettlementPrice.objects.get(price=9).series == halved[1]


def test_a_strike_that_two_series_have_needs_its_version(halved):
    (fault,) = faults(load("prices", f"{PRICES}AC,2040-09,call,0.02,{EFFECTIVE},7,\n"))
    assert fault.startswith("2 version is needed, because AC Sep40 call 0.02 has versions 1 and 2")


def test_a_version_picks_one_of_two_equal_strikes(halved):
    heading = "account,contract,expiry,right,strike,version,quantity\n"
    load("positions", f"{heading}A,AC,2040-09,call,0.02,2,5\n", day=EFFECTIVE)
    assert Position.objects.get().series == halved[3]


def test_only_an_administrator_changes_a_spec_and_nobody_an_adjusted_lot(
    preparer, approver, administrator
):
    in_review(preparer).approve(approver)
    tick, lot = (f"{CONTRACTS}AC6,future,{ACME.isin},,,,,,{each},\n" for each in (",0.01", "50,"))
    assert "only an administrator" in faults(load("contracts", tick, preparer))[0]
    assert (
        "only a notice or a repair changes it" in faults(load("contracts", lot, administrator))[0]
    )
    assert effect(load("contracts", tick, administrator)) == [0, 1, 0]
    assert Contract.objects.get(code="AC6").tick == Decimal("0.01")


def test_a_declared_dividend_replaces_a_forecast_but_not_the_reverse(preparer):
    announced(preparer)
    load("dividends", SAMPLES["dividends"])
    load("dividends", SAMPLES["dividends"].replace("0.55,yes", "0.6,no"))
    assert "cannot replace" in faults(load("dividends", SAMPLES["dividends"]))[0]
    assert list(Dividend.objects.values_list("amount", "status")) == [(Decimal("0.6"), "declared")]


def test_the_page_asks_then_previews_then_imports_once(signed_in, preparer):
    announced(preparer)
    client = signed_in(preparer)

    def after_the_job():
        runner.run(Job.objects.first().pk)
        return client.get(Upload.objects.get().get_absolute_url())

    file = SimpleUploadedFile("p.csv", f"{PRICES}AC6,Sep40,,,11/06/2040,50.25,\n".encode())
    client.post("/imports/", {"kind": "prices", "file": file})
    page = after_the_job()
    assert "11/06/2040" in text_of(page)
    submit(client, page, "choice", {"choice": "dmy"})
    page = after_the_job()
    assert "1 new, 0 changed, 0 unchanged; 1 new series" in text_of(page)
    assert not SettlementPrice.objects.exists()
    submit(client, page, "Import")
    assert "has moved on" in text_of(submit(client, page, "Import"))
    assert "Imported." in text_of(after_the_job())
    assert SettlementPrice.objects.get().date == CUM_DATE


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("positions", "AC6 Sep40 on 2040-06-11, =007, quantity"),
        ("dividends", "Acme on 2040-03-01, amount"),
        ("closes", "Acme on 2040-03-01, price"),
        ("rates", "EUR for 90 days on 2040-06-11, percent"),
    ],
)
def test_a_changed_value_is_named(preparer, kind, name):
    ready(preparer)
    load(kind, SAMPLES[kind])
    changed = load(kind, SAMPLES[kind].replace("5\n", "6\n").replace("0.55", "0.6"))
    assert [each[0] for each in changed.report["changes"]] == [f"Row 2: {name}"]


def test_a_price_that_an_issued_notice_used_is_not_changed_quietly(preparer, approver):
    number = in_review(preparer).approve(approver).notice.documents.get().number
    row = PRICES + "AC6,2040-09,,,{},{},{}\n"
    load("prices", row.format(EFFECTIVE, 48, 1))
    for harmless in ((EFFECTIVE, 49, 1), (CUM_DATE, "50.10", 9)):
        assert load("prices", row.format(*harmless)).report["warnings"] == []
    upload = load("prices", row.format(CUM_DATE, 52, 9))
    assert f"price that {number} used" in upload.report["warnings"][0]
    assert number in history_of(upload).get().summary


def test_a_row_stored_while_a_file_is_read_refuses_the_file(preparer):
    ready(preparer)
    upload = Upload.objects.create(kind="closes", name="a.csv")

    def store_meanwhile(percent, message):
        Share.objects.get().home.closes.create(date="2040-03-01", price=1)

    content = SAMPLES["closes"].encode()
    running.run(upload, content, user=None, commit=True, progress=store_meanwhile)
    assert "changed the same data meanwhile" in upload.report["cause"]
    assert Share.objects.get().home.closes.get().price == 1


def test_a_price_names_its_currency(preparer):
    announced(preparer, company=replace(ACME, market="XLON", currency="GBX"))
    closes = f"isin,date,close,currency\n{ACME.isin},2040-06-11,61.01,"
    prices = "contract,expiry,date,price,currency\nAC6,2040-09,2040-06-11,58.3,"
    assert "currency fits no listing" in faults(load("closes", f"{closes}USD"))[0]
    assert "is not a currency" in faults(load("closes", f"{closes}GPB"))[0]
    assert faults(load("prices", f"{prices}USD")) == ["2 currency is USD, but AC6 is quoted in GBX"]
    load("closes", f"{closes}GBP")
    load("prices", f"{prices}GBP")
    assert (ClosingPrice.objects.get().price, SettlementPrice.objects.get().price) == (6101, 5830)


def test_a_price_on_a_closed_day_or_after_expiry_is_pointed_out(preparer):
    announced(preparer)
    rows = "AC6,2040-09,,,2040-09-24,50,\nAC6,2041-03,,,2040-12-25,50,"
    assert load("prices", f"{PRICES}{rows}").report["warnings"] == [
        "Amsterdam was closed on 2040-12-25, for which this file has prices.",
        "AC6 Sep40 ended on 2040-09-21, but has a price of 2040-09-24. "
        "Check the dates and the expiries.",
    ]
    closes = load("closes", f"isin,date,close\n{ACME.isin},2040-06-10,50")
    assert "closed on 2040-06-10" in closes.report["warnings"][0]


def test_interest_rates_that_may_be_fractions_are_a_question(db):
    table = "currency,date,days,rate\nEUR,2040-06-11,90,0.02135"
    assert "--rates fraction" in load("rates", table).report["cause"]
    assert (
        "taken as percent" in load("rates", table.replace("rate", "percent")).report["warnings"][0]
    )
    load("rates", table, rates="fraction")
    assert InterestRate.objects.get().percent == Decimal("2.135")
