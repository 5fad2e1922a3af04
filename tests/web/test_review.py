"""What an approver is shown."""

import base64
import io
from datetime import date

import pytest
from lxml import html
from PIL import Image

from castaff.demo.script import Script, load_table
from castaff.notices.intake.receiving import take_in
from castaff.notices.models import Source
from tests.examples import ACME, CUM_DATE, announced, in_review, ready, text_of
from tests.layout import opened

pytestmark = pytest.mark.usefixtures("no_reentry")


def inputs(client, notice):
    """By label: the value, what is said of its source, and the marked words."""
    page = html.fromstring(client.get(f"/notices/{notice.pk}/review/").text)
    return {
        row[0].text: (row[1].text, row[2].text.strip(), row.xpath("string(.//mark)"))
        for row in page.xpath("//dl[@class='traced']/div")
    }


def test_each_input_stands_beside_the_words_that_it_was_read_from(signed_in, preparer, approver):
    script = ready(preparer)
    text = f"Acme (ISIN {ACME.isin}) pays a special dividend of EUR 2.00. Ex-date: 13 June 2040."
    take_in(user=preparer, name="letter.txt", content=text.encode())
    Source.objects.update(settled=True)
    client = signed_in(approver)
    shown = inputs(client, script.calculate().submit().notice)
    assert shown["Special dividend"] == ("EUR 2.00", "As in letter.txt", "EUR 2.00")
    assert shown["Effective date"] == ("12 Jun 2040", "letter.txt has 13 Jun 2040", "13 June 2040")
    assert shown["Ordinary dividend"] == ("EUR 1.00", "Typed in", "")
    page = text_of(client.get(f"/notices/{script.notice.pk}/review/"))
    assert "Look at these first Effective date: 12 Jun 2040 is used." in page


def test_a_cum_price_stands_beside_the_close_on_record(signed_in, preparer, approver):
    notice, client, said = in_review(preparer).notice, signed_in(approver), []
    for close in ("51.00", "51.5"):
        load_table(preparer, "closes", "isin,close", f"{ACME.isin},{close}", day=CUM_DATE)
        said.append(inputs(client, notice)["Cum price"][1])
    assert said == [
        "The close on record for 11 Jun 2040 in Amsterdam",
        "Typed in. The close on record for 11 Jun 2040 in Amsterdam is EUR 51.5",
    ]


def test_the_draft_is_in_the_page(signed_in, preparer, approver):
    script, client = in_review(preparer), signed_in(approver)
    page = html.fromstring(client.get(f"/notices/{script.notice.pk}/review/").text)
    (address,) = page.xpath("//*[@id='draft']//@hx-get")
    urls = html.fromstring(client.get(address).text).xpath("//img/@src")
    pdf = client.get(f"/notices/{script.notice.pk}/draft.pdf").content
    assert len(urls) == len(opened(pdf))
    picture = Image.open(io.BytesIO(base64.b64decode(urls[0].partition(",")[2])))
    darkest, lightest = picture.convert("L").getextrema()
    assert (darkest < 60, lightest) == (True, 255)
    script.approve(approver)
    assert "no longer in review" in client.get(address).text


def test_a_settlement_names_the_futures_that_it_leaves_out(signed_in, preparer, approver):
    script = announced(preparer, day=date(2021, 6, 15))
    script.prices({"AC6 2021-12": "50", "AC8 2021-12": "1.5"}).ratio(cum_price="51")
    script.lots("in_place").calculate().submit().approve(approver)
    notice = Script.settle(preparer, date(2021, 12, 17)).notice  # AC6 lacks its close
    text = text_of(signed_in(approver).get(f"/notices/{notice.pk}/review/"))
    assert "Left for a later notice: AC6." in text
    assert "makes 1 EDSP final" in text
