from castaff.demo.script import contract
from castaff.market.models import Series
from castaff.notices.approval import retracting
from castaff.notices.models import Document
from tests.examples import NEW_ISIN, announced, in_review, issued, ready, split, text_of


def test_a_contract_as_of_any_date_with_the_notice_behind_it(signed_in, preparer, approver):
    script = (
        ready(preparer, new_isin=NEW_ISIN).lots("in_place").calculate().submit().approve(approver)
    )
    client, number = signed_in(preparer), Document.objects.get().number
    assert "Lot 100 shares" in text_of(client.get("/contracts/AC6/?as_of=2040-06-11"))
    text = text_of(client.get("/contracts/AC6/?as_of=2040-06-12"))
    assert f"Lot 104 shares Standard lot 100 shares ISIN {NEW_ISIN}" in text
    assert f"12 Jun 2040 {number} 0.96" in text
    assert "One contract of 100 became 1 × AC6 of 104." in text

    retracting.request_reversal(**script.signed(), reason="Called off")
    script.approve(approver)
    text = text_of(client.get("/contracts/AC6/?as_of=2040-06-12"))
    assert "Lot 100 shares" in text
    assert f"Undone by {Document.objects.first().number}" in text


def test_the_list_of_non_standard_lots(signed_in, preparer, approver):
    in_review(preparer).approve(approver)

    assert "became 1 × AC6 of 100 + 1 × AC6O of 4." in text_of(
        signed_in(preparer).get("/contracts/AC6/")
    )

    def lots(day):
        content = signed_in(preparer).get(f"/contracts/non-standard.csv?as_of={day}").getvalue()
        return [(row.split(",")[0], row.split(",")[5]) for row in content.decode().splitlines()[1:]]

    assert (lots("2040-06-11"), lots("2040-06-12")) == ([], [("AC6O", "4"), ("AC8O", "417")])


def test_a_contracts_page_lists_its_series_as_of_a_day(signed_in, preparer, approver):
    script = announced(
        preparer, split(2), contracts=[contract("AC", "option", 100)], policy="eurex"
    )
    script.prices({"AC 2040-09 put 50": "3", "AC 2040-06-29 call 48": "1"})
    number = issued(script.ratio(), approver).notice.documents.get().number
    Series.objects.get(right="put").prices.create(date="2040-06-13", price="1.6")

    def page(query):
        return text_of(signed_in(preparer).get(f"/contracts/AC/?as_of={query}"))

    assert "Call 48.00 0 100 29 Jun 2040 1.00 11 Jun 2040 Its listing" in page("2040-06-11")
    assert f"Call 24.00 1 200 29 Jun 2040 0.50 As adjusted {number}" in page("2040-06-14")
    assert "Put 25.00 1 200 21 Sep 2040 1.60 13 Jun 2040" in page("2040-06-14&expiry=2040-09")
    assert "None is alive on this day" in page("2041-01-01")
