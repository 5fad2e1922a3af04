from castaff.notices.approval import retracting
from castaff.notices.models import Document
from tests.examples import NEW_ISIN, in_review, ready, text_of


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
