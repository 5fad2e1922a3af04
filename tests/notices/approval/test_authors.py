"""Whoever decided anything that a result rests on cannot approve it."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from castaff.accounts.models import User
from castaff.demo.script import contract, load_table
from castaff.errors import RefusedError
from castaff.mail.models import Recipient
from castaff.market.data.declarations import Declaration
from castaff.market.models import ClosingPrice, Contract, Dividend, Listing, Series
from castaff.notices.approval import retracting
from castaff.notices.models import Submission
from castaff.notices.preparing import dividend_edits, mending, share_data
from castaff.notices.preparing.share_data import ValuationEntries
from castaff.rules.conventions import SettlementBasis
from castaff.rules.money import Money
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    issued,
    ready,
    share_of,
    split,
    text_of,
)
from tests.notices.shorthand import FUTURE
from tests.web.posting import submit


def price_on_another_notice(user, client):
    other = announced(user, split(2)).prices({"AC6 2040-09": "50.20"})
    retracting.cancel(**other.signed(), reason="Not ours")


def price_in_the_console(user, client):
    page = client.get(f"/admin/market/series/{Series.objects.get(contract__code='AC6').pk}/change/")
    submit(client, page, "prices-0-price", {"prices-0-price": "50.20"})


def close(user, client, day=CUM_DATE):
    listing, basis = Listing.objects.get(), SettlementBasis.CLOSE
    share_data.enter_price(listing, user=user, day=day, price=Decimal(51), basis=basis)


def close_in_the_console(user, client):
    fields = {"listing": Listing.objects.get().pk, "date": CUM_DATE, "price": "51"}
    client.post("/admin/market/closingprice/add/", fields)


def dividend(user, client, day=EFFECTIVE):
    amount = Money(Decimal(1), "EUR")
    dividend_edits.declare(Declaration(share=share_of(ACME), ex_date=day, amount=amount), user=user)


def tick(user, client):
    mending.mend(Contract.objects.get(code="AC6"), user=user, values={"tick": Decimal("0.01")})


def dividend_moved_away(user, client):
    load_table(user, "dividends", "isin,ex_date,amount,currency", f"{ACME.isin},{EFFECTIVE},7,EUR")
    later = Declaration(
        share=share_of(ACME), ex_date=EFFECTIVE + timedelta(120), amount=Money(Decimal(7), "EUR")
    )
    stored = Dividend.objects.get()
    revision, reason = dividend_edits.revision_of(stored), "Overwritten by an import"
    dividend_edits.amend(stored, later, user=user, revision=revision, reason=reason)


def close_deleted(user, client):
    row = ClosingPrice.objects.create(listing=Listing.objects.get(), date=CUM_DATE, price=55)
    client.post(f"/admin/market/closingprice/{row.pk}/delete/", {"post": "yes"})


FIGURES = [
    close_deleted,
    price_on_another_notice,
    price_in_the_console,
    close,
    close_in_the_console,
]
RECORDS = [dividend, dividend_moved_away, tick]


@pytest.mark.parametrize("act", FIGURES + RECORDS)
def test_it_bars_its_author_wherever_it_was_entered(signed_in, preparer, superuser, approver, act):
    script, client = ready(preparer), signed_in(superuser)
    act(superuser, client)
    script.calculate().submit()
    with pytest.raises(RefusedError, match="You entered or decided something that this rests on"):
        script.approve(superuser)
    assert "Waiting for my approval" not in text_of(client.get("/"))
    assert "Approve and issue" not in text_of(client.get(f"/notices/{script.notice.pk}/review/"))
    assert script.approve(approver).notice.state == "final"


@pytest.mark.parametrize("act", FIGURES)
def test_a_typed_figure_bars_even_the_last_approver(signed_in, preparer, superuser, act):
    script = ready(preparer)
    act(superuser, signed_in(superuser))
    with pytest.raises(RefusedError, match="someone else must approve"):
        script.calculate().submit().approve(superuser)
    page = signed_in(preparer).get(script.notice.get_absolute_url())
    assert "Nobody can approve it" in text_of(page)


@pytest.mark.parametrize("act", RECORDS)
def test_the_last_approver_is_warned_of_records_of_their_own(
    signed_in, preparer, superuser, approver, act
):
    script = ready(preparer)
    act(superuser, None)
    script.calculate().submit()
    User.objects.filter(pk=approver.pk).update(is_active=False)
    page = signed_in(superuser).get(f"/notices/{script.reenter(superuser).notice.pk}/review/")
    assert "Every approver has typed some of these inputs" in text_of(page)
    submission = script.approve(superuser).notice.submissions.get()
    assert (submission.verdict, submission.acknowledged[-1]["code"]) == ("issued", "own_inputs")


def test_other_days_and_imports_bar_nobody(preparer, superuser, approver):
    script = ready(preparer)
    close(superuser, None, CUM_DATE - timedelta(7))
    dividend(superuser, None, date(2040, 1, 10))
    load_table(superuser, "prices", "contract,expiry,settle", "AC6,2040-09,50.2", day=CUM_DATE)
    load_table(superuser, "closes", "isin,close", f"{ACME.isin},51", day=CUM_DATE)
    assert issued(script, superuser).notice.state == "final"


def test_a_spec_is_nobodys_own_once_two_people_have_issued_on_it(preparer, superuser, approver):
    first = ready(preparer)
    tick(superuser, None)
    issued(first, approver)
    name = {"type": "name_change", "new_name": "Acme Two"}
    second = announced(preparer, name, EFFECTIVE + timedelta(70)).ratio()
    assert issued(second, superuser).notice.state == "final"


def test_a_curve_that_was_typed_for_another_share_bars_its_author(preparer, colleague, approver):
    offer = {"type": "cash_offer", "offer_price": "50"}
    theirs = announced(colleague, offer, company=OTHER, contracts=[contract("OT6", "future", 100)])
    entries = ValuationEntries(bid_date=None, rates={90: Decimal(3)})
    share_data.enter_valuation(**theirs.signed(), entries=entries)
    ours = announced(preparer, offer, contracts=FUTURE)
    with pytest.raises(RefusedError, match="EUR rate for 90 days"):
        issued(ours.prices({"AC6 2040-09": "50"}).ratio(), colleague)


def test_what_is_decided_during_the_review_counts_too(preparer, colleague, approver):
    script = ready(preparer).calculate().submit()
    dividend(colleague, None)
    assert not Submission.objects.waiting_for(colleague)
    with pytest.raises(RefusedError, match="You entered or decided"):
        script.approve(colleague)


def test_a_keeper_is_asked_once_nobody_else_is_left(
    signed_in,
    preparer,
    colleague,
    approver,
    administrator,
    settings,
    django_capture_on_commit_callbacks,
):
    settings.MAIL_IS_ON = True
    script, client = ready(preparer), signed_in(administrator)
    tick(colleague, None)
    script.calculate().submit()
    assert not Submission.objects.waiting_for(colleague)
    page = client.get(f"/admin/accounts/user/{approver.pk}/change/")
    with django_capture_on_commit_callbacks() as after_commit:
        submit(client, page, "_save", {"is_approver": ""})
    for each in after_commit:
        each()
    assert Submission.objects.waiting_for(colleague).get().notice == script.notice
    asked = Recipient.objects.order_by("pk").values_list("address", flat=True)
    assert list(asked) == [approver.email, colleague.email]
