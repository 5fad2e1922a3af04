"""Which members get which document."""

from datetime import date

import pytest

from castaff.demo.script import Script, contract
from castaff.documents.models import Issuer
from castaff.mail.tally import tallies
from castaff.market.models import Contract
from castaff.notices.approval import review
from castaff.notices.approval.settling import Choice
from castaff.notices.checks import edsp_standing
from castaff.notices.checks.warnings import key_of
from castaff.notices.models import Document
from castaff.notices.preparing.mending import mend
from tests.examples import ACME, OTHER, announced, correct, issued, listed, ready, reverse, text_of
from tests.imports.test_imports import load
from tests.mail.server import UNKNOWN
from tests.web.posting import submit

MEMBERS = """
all@m.example
ams@m.example XAMS
par@m.example xpar
south@m.example XPAR XMIL
mil@m.example XMIL
"""
EXPIRY = date(2021, 12, 17)


def list_members(text=MEMBERS):
    Issuer.objects.update_or_create(pk=1, defaults={"distribution_list": text})


@pytest.fixture
def got_newest(mailbox, signed_in, viewer):
    def names():
        """Who got the newest document, which its notice's page counts and links to."""
        document, client = Document.objects.first(), signed_in(viewer)
        copies = mailbox.copies(f"{document.title}:")
        path, line = f"/documents/{document.number}/delivery/", f"Sent to all {len(copies)} "
        assert f'{path}">{line}' in client.get(document.notice.get_absolute_url()).text
        assert line in client.get(path).text
        return " ".join(sorted(each.split("@")[0] for each in copies.elements()))

    return names


def on_two_markets(preparer):
    script = ready(preparer)
    Contract.objects.filter(code="AC8").update(market="XPAR")
    return script


def test_a_list_as_it_was_released_gets_everything_once(got_newest, preparer, approver):
    list_members("a@m.example  b@m.example\tc@m.example\r\nA@M.example\n\na@m.example XMIL")
    issued(ready(preparer), approver)
    assert got_newest().lower() == "a b c"


def test_a_document_concerns_the_markets_of_all_its_contracts(got_newest, preparer, approver):
    list_members()
    ready(preparer).announce_to_members().approve(approver)
    assert got_newest() == "all ams"
    Contract.objects.filter(code="AC8").update(market="XPAR")
    issued(Script(Document.objects.get().notice, preparer), approver)
    assert got_newest() == "all ams par south"


def test_a_correction_reaches_the_market_that_it_drops(got_newest, preparer, approver):
    script = issued(on_two_markets(preparer), approver)
    list_members()
    issued(correct(script, contracts=[contract("AC6", "future", 100)]), approver)
    assert got_newest() == "all ams par south"


def test_whoever_had_the_notice_gets_its_reversal(mailbox, got_newest, preparer, approver):
    list_members("moved@m.example XAMS\nleft@m.example\nunknown@m.example")
    mailbox.refusals = {"unknown@m.example": UNKNOWN}
    script = issued(ready(preparer), approver)
    list_members("moved@m.example XMIL\nnew@m.example XAMS\nmil@m.example XMIL")
    mailbox.refusals = {}
    reverse(script, approver)
    assert got_newest() == "left moved new"


def test_a_repair_goes_to_its_market_and_to_those_who_had_the_mistake(
    got_newest, preparer, approver
):
    list_members("left@m.example")
    issued(on_two_markets(preparer), approver)
    list_members()
    repair = mend(listed("AC8"), user=preparer, values={"standard_lot": 1000}, reason="A typo")
    Script(repair, preparer).approve(approver)
    assert got_newest() == "all left par south"


def test_each_settlement_notice_of_a_day_goes_to_its_own_markets(got_newest, preparer, approver):
    def close(company, price):
        load("closes", f"isin,date,close\n{company.isin},{EXPIRY},{price}")

    list_members()
    for company, code, market in [(ACME, "AC6", "XAMS"), (OTHER, "OT6", "XPAR")]:
        more = {"company": company, "market": market, "contracts": [contract(code, "future", 100)]}
        script = announced(preparer, day=date(2021, 6, 15), **more)
        issued(script.prices({f"{code} 2021-12": "50"}).ratio(cum_price="51"), approver)
    close(ACME, "48")
    Script.settle(preparer, EXPIRY).approve(approver)
    assert got_newest() == "all ams"
    close(OTHER, "48")
    Script.settle(preparer, EXPIRY).approve(approver)
    assert got_newest() == "all par south"

    list_members("")
    close(ACME, "48.5")
    found = edsp_standing.of_day(EXPIRY)
    choice = Choice(
        fingerprint=edsp_standing.fingerprint(found),
        acknowledged=[key_of(warning) for each in found for warning in each.to_acknowledge],
        correcting=True,
        reason="The close was restated",
    )
    notice = review.submit_settlement(EXPIRY, user=preparer, choice=choice).notice
    Script(notice, preparer).approve(approver)
    assert got_newest() == "all ams"


@pytest.mark.parametrize(
    ("is_on", "members", "because"),
    [
        (False, MEMBERS, "mail was off"),
        (True, " \n", "the distribution list was empty"),
        (True, "mil@m.example XMIL", "no member was listed for XAMS"),
    ],
)
def test_a_document_that_went_to_nobody_says_why(
    mailbox, settings, preparer, approver, is_on, members, because
):
    settings.MAIL_IS_ON = is_on
    list_members(members)
    issued(ready(preparer), approver)
    (tally,) = tallies([Document.objects.get().pk]).values()
    assert str(tally) == f"Mailed to nobody: {because}"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("a@m.example\nb@m", "Line 2: “b@m” is not an email address."),
        ("a@m.example AMS", "Line 1: “AMS” is no email address or market code."),
        ("a@m.example\nXAMS", "Line 2: a line with market codes needs exactly one address."),
        ("a@m.example b@m.example XAMS", "needs exactly one address."),
        ("a@m.example XAMS XETR", "No contract is listed on XETR."),
    ],
)
def test_the_console_names_a_slip_in_the_list(signed_in, administrator, preparer, text, answer):
    announced(preparer)
    client = signed_in(administrator)
    page = client.get("/admin/documents/issuer/", follow=True)
    assert answer in text_of(submit(client, page, "_save", {"distribution_list": text}))
