from datetime import date

import pytest

from castaff.audit.trail import history_of
from castaff.market.models import Series, Share
from castaff.notices.preparing.confirming import confirm_terms, terms_of
from tests.examples import (
    ACME,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    announced,
    in_review,
    issued,
    listed,
    lots,
    ready,
    series,
    share_of,
    text_of,
)
from tests.imports.test_series_finder import calls, dividend
from tests.web.posting import submit


@pytest.fixture
def mend(signed_in, preparer):
    def send(row, **changes):
        client = signed_in(preparer)
        page = client.get(f"/mend/{row._meta.model_name}/{row.pk}/")
        return text_of(submit(client, page, next(iter(changes)), changes))

    return send


def test_a_preparer_mends_a_contract_that_no_document_rests_on(mend, preparer):
    script = in_review(preparer)
    assert "Mended." in mend(listed("AC6"), code="ad6", standard_lot="1000")
    assert lots() == {"AD6": 1000, "AC8": 10_000}
    assert ["Standard lot", "100", "1000"] in history_of(listed("AD6")).first().changes
    assert script.signed()["notice"].submissions.get().verdict == "voided"


def test_a_mended_share_stays_the_share_of_its_notice(mend, preparer):
    script = announced(preparer)
    mend(share_of(ACME), listed_isin=NEW_ISIN.lower(), listed_name="Acne")
    mend(Share.objects.get().home, market="XLON", currency="GBp")
    notice = confirm_terms(**script.signed(), terms=terms_of(script.notice))
    assert (notice.isin, notice.company, Share.objects.count()) == (NEW_ISIN, "Acne", 1)
    assert listed("AC6").currency == "GBX"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"code": "AC8"}, "AC8 is a contract on Acme."),
        ({"code": "A C"}, "up to 12 capital letters"),
        ({"kind": "option"}, "Its series would not fit"),
        ({"lot": "0"}, "Must be more than zero."),
        ({"isin": OTHER.isin}, "No share has this ISIN."),
        ({"share_market": "XLON"}, "has no such listing"),
        ({"lot": "100.0"}, "Nothing is changed."),
    ],
)
def test_a_mistake_in_the_mending_is_named(mend, preparer, changes, message):
    ready(preparer)
    assert message in mend(listed("AC6"), **changes)
    assert lots() == {"AC6": 100, "AC8": 10_000}


def test_a_series_can_have_a_lot_of_its_own_but_not_the_name_of_another(mend, preparer):
    ready(preparer)
    first = Series.objects.get(expiry="2040-12")
    assert "AC8 Dec41 is listed already" in mend(first, expiry="Dec41")
    mend(first, lot="10200")
    assert [each.lot for each in series("AC8")] == [10_200, 10_000]


def test_a_contract_is_retired_once_its_series_have_expired(signed_in, preparer):
    ready(preparer)
    client = signed_in(preparer)
    page = client.get(f"{listed('AC6').get_absolute_url()}retire/")
    assert "trade until 2040-09-21" in text_of(
        submit(client, page, "retired_on", {"retired_on": "2040-09-01"})
    )
    submit(client, page, "retired_on", {"retired_on": "2040-10-01"})
    assert (list(lots(date(2040, 9, 30))), list(lots())) == (["AC6", "AC8"], ["AC8"])


def test_a_series_cannot_be_mended_into_one_that_a_notice_has_adjusted(mend, preparer, approver):
    issued(dividend(preparer), approver)
    calls(EFFECTIVE, {480: 1})
    assert "AC Sep40 call 48 is listed already" in mend(Series.objects.get(strike=480), strike="48")
