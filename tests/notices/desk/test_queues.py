from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from icalendar import Calendar
from lxml import html

from castaff.demo.load import load_demo
from castaff.documents.models import Issuer
from castaff.imports.uploads import import_now
from castaff.jobs.models import Job
from castaff.market.book.adding import ShareSpec
from castaff.market.models import ClosureDay, Contract
from castaff.notices.models import Notice
from castaff.notices.preparing.mending import mend
from castaff.readers.tables import Options
from tests.examples import ACME, CUM_DATE, PRICES, announced, in_review, text_of
from tests.web.posting import form_data, submit

pytestmark = pytest.mark.usefixtures("no_reentry")


def test_a_comment_or_a_new_owner_neither_bars_an_approver_nor_voids_a_review(
    signed_in, preparer, approver
):
    script, client = in_review(preparer), signed_in(approver)
    review = client.get(f"/notices/{script.notice.pk}/review/")
    page = client.get(script.notice.get_absolute_url())
    assert "Is <this> right?" in text_of(submit(client, page, "text", {"text": "Is <this> right?"}))
    submit(client, page, "owner", {"owner": approver.pk})
    assert "No notice matches" in client.get(f"/?owner={preparer.pk}").text
    submit(client, review, "Approve and issue")
    assert (Notice.objects.get().state, Notice.objects.get().owner) == ("approved", approver)


def test_the_deadline_is_the_close_in_the_shares_own_market(signed_in, preparer):
    announced(
        preparer,
        company=ShareSpec(ACME.isin, "Acme;\nEND:VEVENT", "XLON", "GBX"),
        conditions=["A vote"],
    )
    client = signed_in(preparer)
    assert "Mon 11 Jun 2040 cum close 16:30 London" in text_of(client.get("/"))
    assert "Tue 12 Jun Acme" in text_of(client.get("/calendar/?month=2040-06"))
    (event,) = Calendar.from_ical(client.get("/calendar.ics").content).walk("VEVENT")
    assert event.start == datetime(2040, 6, 11, 15, 30, tzinfo=UTC)
    assert event["summary"] == "Acme;\nEND:VEVENT: Special dividend"


def test_the_calendar_marks_closed_days_and_early_closes(signed_in, preparer):
    announced(preparer, company=ShareSpec(ACME.isin, "Acme", "XLON", "GBX"))
    ClosureDay.objects.create(market="XAMS", date=date(2026, 12, 9))
    text = text_of(signed_in(preparer).get("/calendar/?month=2026-12"))
    assert "Wed 9 Dec Closed: Amsterdam Thu 10 Dec" in text
    assert (
        "Thu 24 Dec Closes at 14:05: Amsterdam Closes at 12:30: London "
        "Fri 25 Dec Closed: Amsterdam, London Sat 26 Dec Sun 27 Dec Mon 28 Dec Closed: London"
    ) in text


def arrive(kind, text):
    import_now(
        user=None, kind=kind, name="file", content=text.encode(), options=Options(day=CUM_DATE)
    )


def test_a_notice_that_waits_only_for_prices_is_calculated_when_they_come(preparer):
    script = announced(preparer).ratio(cum_price="51")
    rows = [f"{name.replace(' ', ',')},{price}\n" for name, price in PRICES.items()]
    heading = "contract,expiry,settlement_price\n"
    arrive("prices", heading + rows[0])
    assert not script.run_jobs().notice.calculations.exists()
    assert Job.objects.get().state == "done"
    for _ in range(2):
        arrive("prices", heading + "".join(rows))
        script.run_jobs()
    assert script.notice.calculations.get().outcome.contracts[0].after.adjusted_lot == 104


def test_an_imported_close_is_proposed_but_not_confirmed(signed_in, preparer):
    notice = announced(preparer).notice
    arrive("closes", f"isin,close\n{ACME.isin},51.25\n")
    page = signed_in(preparer).get(notice.get_absolute_url())
    assert form_data(page, "cum_price")[1]["cum_price"] == ["51.25"]
    assert "cum_price" not in Notice.objects.get().terms


def next_steps(client, notice):
    """What the desk's list says, and what the notice's own page says."""
    desk = html.fromstring(client.get("/", {"q": notice.isin}).text)
    (cell,) = desk.xpath(f"//tr[th/a/@href='{notice.get_absolute_url()}']/td[last()]")
    page = html.fromstring(client.get(notice.get_absolute_url()).text)
    own = page.xpath("normalize-space(//section[@aria-label='Next step']/p)")
    return cell.text_content().partition(". ")[0].rstrip("…"), own


def test_every_demo_notice_opens_for_every_role_and_has_the_desks_next_step(
    signed_in, django_user_model
):
    Issuer.objects.all().delete()
    load_demo()
    assert {"draft", "announced", "in_review", "final"} <= {n.state for n in Notice.objects.all()}
    for client in map(signed_in, django_user_model.objects.all()):
        for notice in Notice.objects.all():
            page = client.get(f"/notices/{notice.pk}/review/", follow=True)
            assert notice.company in text_of(page)
        assert "Tonight's adjustments" in text_of(client.get("/"))

    client = signed_in(django_user_model.objects.get(username="preparer"))
    steps = [next_steps(client, each) for each in Notice.objects.filter(state="announced")]
    assert [(desk, own) for desk, own in steps if desk not in own] == []
    assert any("interest rates" in desk for desk, _ in steps)


def test_the_desks_next_step_follows_each_change(signed_in, preparer):
    script, client, said = announced(preparer), signed_in(preparer), []
    rows = "".join(f"{name.replace(' ', ',')},{price}\n" for name, price in PRICES.items())
    for change in (
        lambda: None,
        lambda: script.ratio(cum_price="51"),
        lambda: arrive("prices", f"contract,expiry,settle\n{rows}") or script.run_jobs(),
        lambda: mend(Contract.objects.get(code="AC6"), user=preparer, values={"tick": Decimal(1)}),
    ):
        change()
        desk, own = next_steps(client, script.notice)
        assert desk in own
        said.append(" ".join(desk.split()[:3]))
    assert said == [
        "Enter the cum",
        "AC6 has no",
        "Check the results,",
        "Ready to calculate",
    ]
