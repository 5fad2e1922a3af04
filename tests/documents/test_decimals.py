"""Amounts that are read together have like decimals, and none loses a digit for it."""

import pytest

from castaff.audit.trail import Change
from castaff.documents.render import render_document
from castaff.notices.inputs.snapshot_changes import changed_terms, public_changes
from tests.documents.venue_notices import EARLIER, content, future, option, snapshot
from tests.examples import pdf_text
from tests.rules.events import dividend


@pytest.mark.parametrize(
    ("special", "cum_price", "sentence", "formula"),
    [
        ("18", "24.00", "EUR 18.00", "(24.00 − 18.00) / 24.00"),
        ("0.805", "24.5", "EUR 0.805", "(24.500 − 0.805) / 24.500"),
        ("1", "1024.0000", "EUR 1.0000", "(1,024.0000 − 1.0000) / 1,024.0000"),
        ("0.123456789012", "24", "EUR 0.123456789012", "(24.00 − 0.123456789012) / 24.00"),
        ("USD 1.5", "24", "USD 1.50", "(24.000 − 0.375) / 24.000"),
    ],
)
def test_the_terms_of_an_event(special, cum_price, sentence, formula):
    taken = snapshot("euronext", dividend(special, cum_price=cum_price), fx={"EUR/USD": 4})
    assert taken.details.endswith(f"{sentence}.")
    assert taken.case.event.formula(taken.symbols).text() == formula


@pytest.mark.django_db
def test_the_columns_of_a_document():
    fine = future(code="ACG", tick="0.0001")
    strikes = option(45, "47.125", strike_tick="0.5")
    taken = snapshot("euronext", dividend(2, cum_price=50), future(), fine, strikes)
    text = pdf_text(render_document(content("final", taken), EARLIER)["pdf"])
    assert "EUR 50.1000 EUR 48.1000" in text
    assert "EUR 50.1000 EUR 48.0960" in text
    assert "45.000 → 43.00 47.125 → 45.00" in text


def test_the_same_figures_written_otherwise_are_no_change():
    before = snapshot("euronext", dividend(2, cum_price=50), option(45), fx={"EUR/USD": "1.1"})
    retyped = option("45.00", lot="100.0")
    for series in retyped["series"]:
        series["settlement_price"] = "1.2300"
    event = dividend("EUR 2.00", cum_price="50.000")
    after = snapshot("euronext", event, retyped, fx={"EUR/USD": "1.10"})
    assert public_changes(content("final", before), content("final", after)) == []
    assert changed_terms(before, after) == []


@pytest.mark.parametrize(
    ("now", "written"),
    [("2.125", ("EUR 2.000", "EUR 2.125")), ("USD 2", ("EUR 2.00", "USD 2.00"))],
)
def test_a_changed_amount_is_listed_with_like_decimals(now, written):
    before, after = (snapshot("euronext", dividend(each)) for each in (2, now))
    assert changed_terms(before, after) == [Change("Special dividend", *written)]
