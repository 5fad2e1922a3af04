import hashlib
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.utils import timezone

from castaff.demo.script import contract
from castaff.errors import RefusedError
from castaff.jobs.models import Job
from castaff.market.book.reading import Book
from castaff.market.models import Contract, ContractEntry
from castaff.notices.approval import issuing, review
from castaff.notices.models import Document
from castaff.notices.preparing import decisions
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    PRICES,
    announced,
    in_review,
    lots,
    ready,
    share_of,
    split,
    terms,
)


@pytest.mark.parametrize(
    ("treatment", "expected"),
    [
        ("split", {"AC6": 100, "AC6O": 4, "AC8": 10_000, "AC8O": 417}),
        ("move", {"AC6": 100, "AC6O": 104, "AC8": 10_000, "AC8O": 10_417}),
        ("in_place", {"AC6": 104, "AC8": 10_417}),
        ("unchanged", {"AC6": 100, "AC8": 10_000}),
    ],
)
def test_issuing_applies_the_lots(preparer, approver, treatment, expected):
    ready(preparer).lots(treatment).calculate().submit().approve(approver)
    assert lots() == expected


def test_terms_and_isin_are_dated(preparer, approver):
    ready(preparer, new_isin=NEW_ISIN).lots("in_place").calculate().submit().approve(approver)
    book, share = Book(), share_of(ACME)
    assert [terms("AC6", day).lot for day in (CUM_DATE, EFFECTIVE)] == [100, 104]
    assert [book.identity(share.pk, day).isin for day in (CUM_DATE, EFFECTIVE)] == [
        ACME.isin,
        NEW_ISIN,
    ]
    assert book.share_with(NEW_ISIN) == share


def test_a_merger_moves_the_contracts_to_the_bidder(preparer, approver):
    offer = {"type": "share_offer", "new_shares": "0.5", "old_shares": "1"}
    script = announced(preparer, offer, other=OTHER, new_isin=OTHER.isin).prices(PRICES)
    script.ratio().calculate().submit().approve(approver)
    assert Book().contracts_on(share_of(OTHER)) == list(Contract.objects.all())
    assert lots() == {"AC6": 50, "AC8": 5000}


def test_the_package_scenario_leaves_an_exact_package(preparer, approver):
    more = {"other": OTHER, "package_weight": Fraction(1), "open_interest_date": CUM_DATE}
    script = (
        announced(preparer, split(1, 3), scenarios=[False, True], **more).prices(PRICES).ratio()
    )
    with pytest.raises(RefusedError, match="Choose a scenario"):
        script.calculate()
    decisions.choose_scenario(**script.signed(), number=2, reason="There is open interest")
    script.calculate().submit().approve(approver)
    assert terms("AC6").weights == {share_of(ACME).pk: Fraction(1, 3), share_of(OTHER).pk: 1}
    assert lots() == {"AC6": 100, "AC8": 10_000}


def test_an_o_class_follows_its_parent_into_the_next_event(preparer, approver):
    in_review(preparer).approve(approver)
    later = announced(preparer, split(2), EFFECTIVE + timedelta(7))
    later.prices(PRICES | {key.replace(" ", "O "): price for key, price in PRICES.items()})
    later.ratio().calculate().submit().approve(approver)
    assert lots() == {"AC6": 100, "AC6O": 8, "AC8": 10_000, "AC8O": 834}


def test_an_earlier_event_cannot_be_issued_after_a_later_one(preparer, approver):
    ready(preparer).lots("in_place").calculate().submit().approve(approver)
    earlier = announced(preparer, split(2), EFFECTIVE - timedelta(7)).prices(PRICES).ratio()
    with pytest.raises(RefusedError, match="already adjusted for a later date"):
        earlier.calculate()


def test_running_the_job_again_changes_nothing(preparer, approver):
    in_review(preparer).approve(approver)
    issuing.issue(Job.objects.get(kind="issue"))
    document = Document.objects.get()
    assert document.hashes["pdf"] == hashlib.sha256(document.pdf).hexdigest()
    assert ContractEntry.objects.count() == 4


def test_a_failure_while_storing_leaves_nothing_and_can_be_retried(preparer, approver, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("castaff.market.book.posting.Poster.adjust", lambda *a, **k: 1 / 0)
        script = in_review(preparer).approve(approver)
    assert (script.notice.state, Job.objects.get(kind="issue").state) == ("approved", "failed")
    assert (Document.objects.count(), lots()) == (0, {"AC6": 100, "AC8": 10_000})
    review.retry_issue(**script.signed(approver))
    assert script.run_jobs().notice.state == "final"
    assert Document.objects.get().number.endswith("DE")


def test_numbers_count_up_from_the_days_second_document(preparer, approver):
    in_review(preparer).approve(approver)
    other = announced(preparer, split(2), company=OTHER, contracts=[contract("OH6", "future", 100)])
    other.prices({"OH6 2040-09": "10"}).ratio().calculate().submit().approve(approver)
    stem = f"CA{timezone.localdate():%y%m%d}DE"
    assert sorted(Document.objects.values_list("number", flat=True)) == [stem, f"{stem}1"]
    assert lots()["OH6"] == Decimal(100)
