"""A letter that labels nothing is completed without typing a figure."""

import pytest
from playwright.sync_api import expect

from tests.examples import ACME

pytestmark = pytest.mark.browser

# Its first characters take two UTF-16 units each, and must not shift what is pointed at.
LETTER = f"""📣 𝔸 word from Harbour Lantern ({ACME.isin})

The year was kind to us, and two sums will leave the till: EUR 2.40 that nobody saw coming, and
the EUR 0.85 that everybody did. Ring 12 June 2040 in your diary, and 15 June 2040 in pencil.
The harbour master must agree.

Some of you know us as HL6, in bundles of 100 and never of 250.
"""
PLACE = """(pane, words) => {
  const texts = document.createTreeWalker(pane, NodeFilter.SHOW_TEXT);
  let before = pane.textContent.indexOf(words);
  const ends = [before, before + words.length - 1].map((at) => {
    texts.currentNode = pane;
    while (at >= texts.nextNode().length) at -= texts.currentNode.length;
    const letter = new Range();
    letter.setStart(texts.currentNode, at);
    letter.setEnd(texts.currentNode, at + 1);
    return letter.getBoundingClientRect();
  });
  return [[ends[0].left + 1, ends[0].top + 5], [ends[1].right - 1, ends[1].top + 5]];
}"""


def drag_over(page, words):
    start, end = page.locator(".source pre").evaluate(PLACE, words)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def take_offer(page, label, text):
    page.get_by_role("group", name=f"Offers for {label}").get_by_role("button", name=text).click()


def test_a_half_read_announcement(site, person):
    preparer = person(site, "preparer", viewport={"width": 1440, "height": 900})
    page, field = preparer.page, preparer.field
    preparer.paste(LETTER)
    expect(field("ISIN")).to_have_value(ACME.isin)
    expect(field("Effective date")).to_have_value("")
    preparer.fill({"Event": "special_dividend", "Share's market": "XAMS"})
    preparer.fill({"Derivatives market": "XAMS", "Kind of contract 1": "future"})

    take_offer(page, "Quote unit", "EUR")
    take_offer(page, "Special dividend", "EUR 2.40")
    field("Ordinary dividend").click()
    page.locator("mark", has_text="15 June 2040").click()
    preparer.sees("Ordinary dividend takes an amount")
    page.locator("mark", has_text="0.85").click()
    preparer.sees("Pointed at “EUR 0.85”")

    for label, words, value in [
        ("Company", "Harbour Lantern", "Harbour Lantern"),
        ("Code of contract 1", "HL6", "HL6"),
        ("Standard lot of contract 1", "bundles of 100 and", "100"),
        ("Conditions", "The harbour master must agree.", "The harbour master must agree."),
    ]:
        field(label).click()
        drag_over(page, words)
        expect(field(label)).to_have_value(value)
    drag_over(page, "The year was kind")
    preparer.press("Undo")

    field("Effective date").focus()
    for key in ("F2", "ArrowRight", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(field("Effective date")).to_have_value("2040-06-12")
    expect(field("Effective date")).to_be_focused()
    assert preparer.faults() == []

    preparer.press("Add a row")
    preparer.press("Confirm the terms")
    preparer.sees("special dividend of EUR 2.40")
    preparer.unfold("Send members an Initial Notice")
    preparer.submit("Submit the Initial Notice")
    approver = person(site, "approver")
    approver.follow("Harbour Lantern")
    assert set(approver.page.locator("q mark").all_inner_texts()) == {
        *("Harbour Lantern", "EUR 2.40", "EUR 0.85", "12 June 2040", "HL6", "100"),
        *("The harbour master must agree.", "NL0DEMO01012"),
    }
    expect(approver.page.locator("main")).not_to_contain_text("Typed in")
    assert approver.faults() == []
