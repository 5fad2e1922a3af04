"""What each document says under each mechanism, and what it leaves unsaid."""

import csv
import io

import pytest

from castaff.audit.trail import Change
from castaff.documents import annex
from castaff.documents.content import IN_LIEU_PRICE, Content, DocumentKind
from castaff.documents.excerpt import Excerpt
from castaff.documents.outcome import Outcome
from castaff.documents.render import render_document
from castaff.documents.snapshot import Snapshot
from castaff.notices.inputs.snapshot_changes import public_changes
from castaff.rules.result import Result
from tests.documents.venue_notices import EARLIER, content, future, option, outcome, snapshot
from tests.examples import pdf_text
from tests.rules.events import NEW, OTHER, OWN, demerger, dividend, rights, split

pytestmark = pytest.mark.django_db

ADJUSTED = option(
    code="AC1",
    o_class=True,
    package=[{"isin": OWN, "weight": "0.03"}, {"isin": OTHER, "weight": "0.25"}],
    cash=2,
)
BONUS = {"type": "bonus_issue", "extra_shares": 1, "held_shares": 3}
NO_O_CLASSES = ["O-class"]
NO_RATIO = ["O-class", "ratio", "cum price", "equalisation"]
NO_LOTS = [*NO_RATIO, " lots", " lot "]

EVENTS = {
    "coefficient": snapshot("idem", split(3)),
    "band": snapshot("asx", dividend(1, cum_price=52), option("0.01", 50), option(lot=104)),
    "entered ratio": snapshot("asx", rights(cum_price=50), ratio_override="0.96"),
    "factor": snapshot("nse", BONUS, option(1400, lot=250, strike_tick="0.05"), future()),
    "subtraction": snapshot("nse", dividend(3, ordinary_dividend=1, cum_price=50)),
    "small dividend": snapshot("occ", dividend("0.1")),
    "weighted subtraction": snapshot("occ", dividend(10, ordinary_dividend=1), ADJUSTED),
    "delivered dividend": snapshot("occ", dividend(45)),
    "whole split": snapshot("occ", split(4), option(), ADJUSTED),
    "forward split": snapshot("occ", split(4, 3)),
    "reverse split": snapshot("occ", split(1, 30), new_isin=NEW),
    "fixed fraction": snapshot("occ", split(1, 30, in_lieu_price="6.10")),
    "only cash": snapshot("occ", {"type": "cash_offer", "offer_price": 55}),
    "entered deliverable": snapshot("occ", {"type": "deliverable", "own_shares": 1, "cash": 2}),
    "early expiry": snapshot("nse", {"type": "demerger"}, expiry_price=51),
    "package": snapshot("euronext", demerger(1, 3, method="package")),
}


def text_of(document):
    """Above the small print, which is the issuer's own."""
    return pdf_text(render_document(document, EARLIER)["pdf"]).partition("Contacts:")[0]


def check(text, said, unsaid):
    assert [each for each in said if each not in text] == []
    assert [each for each in unsaid if each.lower() in text.lower()] == []


def annex_of(result):
    return [dict(zip(annex.HEADING, row, strict=True)) for row in annex.rows(result)]


FINAL = {
    "coefficient": (
        ["= 0.333333", "multiplied by the adjustment coefficient and rounded to 4 decimals"],
        [*NO_O_CLASSES, "ratio"],
    ),
    "band": (
        [
            "the volume-weighted average price in Sydney",
            "= 101.9608",
            "100 101.9608 = 0.980769",
            "A size from 100 to under 102 gives a lot of 100",
            "cut down to whole shares",
            "AC 100 101.9608 100",
            "AC 104 106.0392 106",
            "(settlement price × 106 × 0.980769) − (settlement price × 104), with each product",
        ],
        [*NO_O_CLASSES, "ratio", "official close"],
    ),
    "entered ratio": (
        ["Strike factor = 0.960000", "has been determined by", "AC 100 104.1667 104"],
        ["cum price", "policy", "size above"],
    ),
    "factor": (
        [
            "= 1.333333",
            "Each lot is multiplied by the adjustment factor and rounded to whole shares",
            "divided by the adjustment factor and rounded to the nearest 0.05",
            "1400.00 → 1050.00",
        ],
        [*NO_RATIO, "0.75"],
    ),
    "subtraction": (
        [
            "The dividend of INR 4.00 is taken off",
            "The ordinary dividend is part of that amount",
            "at least 2% of the share's price",
            "INR 50.10 INR 46.10",
            "45.00 → 41.00",
        ],
        [*NO_RATIO, "factor"],
    ),
    "small dividend": (["is under USD 0.125", "stay as they are"], [*NO_LOTS, "Orders"]),
    "weighted subtraction": (
        ["ordinary dividend is not taken off", "taken off is USD 0.30", "50.00 → 49.70"],
        NO_LOTS,
    ),
    "delivered dividend": (
        ["would not stay positive", "100 shares of Acme + USD 4,500.00 in cash"],
        [*NO_LOTS, "taken off"],
    ),
    "whole split": (
        ["AC 4 × AC 100 100 shares of Acme", "50.00 → 12.50", "AC1 keeps its strikes"],
        [*NO_LOTS, "new code", "fraction"],
    ),
    "forward split": (
        ["applied as this exact fraction", "1 × AC1 133.3333", "USD 50.10 USD 37.58"],
        NO_LOTS,
    ),
    "reverse split": (
        ["3 shares of Acme + cash for 0.3333 of a share", "not fixed yet", f"Acme: ISIN {NEW}"],
        [*NO_LOTS, "divisor", "EDSP"],
    ),
    "fixed fraction": (
        ["3 shares of Acme + USD 2.03 in cash", "USD 6.10 a share", "USD 2.03 for 0.3333"],
        [*NO_LOTS, "not fixed"],
    ),
    "only cash": (["USD 5,500.00 in cash", "delivers cash only"], [*NO_LOTS, "fair value"]),
    "entered deliverable": (["100 shares of Acme + USD 200.00 in cash"], NO_LOTS),
    "early expiry": (
        ["session of 11 June 2040", "ACF Sep40 100 INR 51.00", "45.00 → 6.00", "55.00 → 4.00"],
        [*NO_RATIO, "fair value", "New orders"],
    ),
    "package": (
        ["AC contract delivers 100 shares of Acme + 33 shares of Borealis + cash for 0.3333"],
        ["multiplier", "update"],
    ),
}


@pytest.mark.parametrize("name", EVENTS)
def test_a_final_notice_says_only_what_applies(name):
    check(text_of(content("final", EVENTS[name])), *FINAL[name])


@pytest.mark.parametrize(
    ("taken", "said", "unsaid"),
    [
        (
            snapshot("asx", dividend(1)),
            ["volume-weighted average", "to be announced in the Final Notice", "under 102"],
            ["ratio"],
        ),
        (snapshot("asx", rights()), ["will determine the strike factor"], ["policy", "cum price"]),
        (snapshot("occ", rights()), ["will state each contract's multiplier"], NO_LOTS),
        (snapshot("occ", {"type": "split"}), ["The Final Notice will state"], ["will stay"]),
        (snapshot("nse", {"type": "split"}), ["divided by the adjustment factor"], NO_RATIO),
        (snapshot("occ", {"type": "special_dividend"}), ["at least USD 0.125"], NO_LOTS),
        (EVENTS["subtraction"], ["INR 4.00 is taken off", "Lots will not change"], NO_RATIO),
        (EVENTS["whole split"], ["4 × AC", "divided by the strike divisor"], NO_LOTS),
        (EVENTS["reverse split"], ["under a new code", "3 shares of Acme"], [*NO_LOTS, "AC1"]),
        (EVENTS["fixed fraction"], ["of a share of Acme in AC;"], ["AC1"]),
        (EVENTS["early expiry"], ["will expire then"], [*NO_RATIO, "New orders"]),
    ],
)
def test_an_initial_notice_says_what_is_known(taken, said, unsaid):
    check(text_of(content("initial", taken)), said, unsaid)


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("band", ["1 × AC of 106 104", "Equalisation payments are paid back"], NO_O_CLASSES),
        ("subtraction", ["41.00 → 45.00", "INR 46.10 INR 50.10"], [*NO_RATIO, "Restored lot"]),
        (
            "forward split",
            ["AC1 is withdrawn", "100 shares of Acme Was 133 shares", "37.50 → 50.00"],
            [*NO_RATIO, "Restored lot"],
        ),
        ("early expiry", ["listed again"], [*NO_RATIO, "Restored lot"]),
    ],
)
def test_a_reversal_says_what_returns(name, said, unsaid):
    check(text_of(content("reversal", EVENTS[name])), said, unsaid)


def test_the_update_that_fixes_a_fraction_undoes_nothing():
    first = content("final", snapshot("occ", split(1, 30)))
    changes = public_changes(first, content("final", EVENTS["fixed fraction"]))
    text = text_of(content("correction", EVENTS["fixed fraction"], changes=changes))
    check(text, ["This update fixes the cash"], ["undone", "Orders"])


@pytest.mark.parametrize(
    "changes",
    [
        [Change(IN_LIEU_PRICE, "6", "6.10")],
        [Change(IN_LIEU_PRICE, "", "6.10"), Change("Old shares", "20", "30")],
    ],
)
def test_any_other_change_is_a_correction(changes):
    text = text_of(content("correction", EVENTS["fixed fraction"], changes=changes))
    check(text, ["undone in full, and any new code"], ["Nothing else changes", "O-class"])


def test_a_correction_withdraws_codes_only_where_there_can_be_any():
    assert "withdrawn" not in text_of(content("correction", EVENTS["factor"]))
    changes = [Change("Policy", "euronext", "nse")]
    assert "withdrawn" in text_of(content("correction", EVENTS["factor"], changes=changes))


def test_an_entered_ratio_multiplies_where_the_computed_factor_would_divide():
    text = text_of(content("final", snapshot("nse", split(2), ratio_override="0.4")))
    check(text, ["strike is multiplied by", "50.00 → 20.00"], ["strike is divided", "new shares /"])


@pytest.mark.parametrize(
    ("venue", "said", "unsaid"),
    [
        ("euronext", "multiplied by the ratio, and lots are divided", "factor"),
        ("idem", "multiplied by the adjustment coefficient, and lots are divided", "ratio"),
        ("asx", "multiplied by the strike factor, and lots are divided", "ratio"),
        ("occ", "and the shares to deliver are divided by it", " lots"),
    ],
)
def test_an_event_with_an_entered_ratio_uses_its_venues_words(venue, said, unsaid):
    before, taken = (snapshot(venue, {"type": "ratio", "ratio": each}) for each in ("0.9", "0.8"))
    changes = public_changes(content("final", before), content("final", taken))
    assert len([each for each in changes if each.after.startswith("0.8")]) == 1
    for document in (content("initial", taken), content("correction", taken, changes=changes)):
        check(text_of(document), [said], [unsaid])


def test_roundings_that_differ_are_named_by_contract():
    settings = {"lot_decimals": 4, "option_lot_decimals": 0, "halves": "even"}
    text = text_of(content("final", snapshot("idem", split(4, 3), settings=settings)))
    assert "whole shares (halves to even) in AC and rounded to 4 decimals (halves to even)" in text


def test_an_early_expiry_says_that_a_contract_with_cash_ends_at_its_own_price():
    taken = snapshot("nse", {"type": "demerger"}, option(45, cash=500), expiry_price=51)
    said = ["AC is settled at its own settlement prices", "45.00 → 1.23"]
    check(text_of(content("final", taken)), said, ["exercise value"])


def test_an_early_expiry_without_its_price_shows_no_value():
    text = text_of(content("final", snapshot("nse", {"type": "demerger"})))
    check(text, ["which this notice does not state", "45.00 → –"], ["None"])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("band", {"ratio": "0.980769", "theoretical_size": "101.9608", "multiplier": "None"}),
        ("factor", {"ratio": "None", "divisor": "1.333333"}),
        ("weighted subtraction", {"method": "subtraction", "deduction": "0.3"}),
        ("whole split", {"divisor": "4", "same_code_count": "4", "multiplier": "100"}),
        (
            "reverse split",
            {
                "o_class": "AC1",
                "deliverable_shares": f"{NEW}:3",
                "deliverable_fractions": f"{NEW}:0.3333",
            },
        ),
        ("fixed fraction", {"deliverable_cash": "2.03", "deliverable_fractions": "None"}),
        ("early expiry", {"method": "early_expiry", "fair_value": "6", "deliverable": "None"}),
        ("package", {"deliverable_shares": f"{OWN}:100 {OTHER}:33"}),
    ],
)
def test_the_annex_has_each_mechanism(name, cells):
    first = annex_of(outcome(EVENTS[name]))[0]
    assert {column: str(first[column]) for column in cells} == cells


def test_a_name_in_a_deliverable_stays_text():
    taken, name = EVENTS["reverse split"], "=<b>A</b>"
    facts = taken.facts.model_copy(update={"names": {OWN: name, NEW: name}})
    files = render_document(content("final", Snapshot(facts=facts, case=taken.case)), None)
    assert f"3 shares of {name}" in pdf_text(files["pdf"])
    row = next(csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))))
    assert row["deliverable"].startswith(f"3 shares of {name}")


def test_a_result_stored_without_deliverables_still_says_what_its_package_delivers():
    taken = EVENTS["package"]
    stored = outcome(taken).result.to_json()
    for contract in stored["contracts"]:
        del contract["multiplier"], contract["deliverable"]
    old = Outcome(taken, Result.parse(stored))
    text = text_of(Content(kind=DocumentKind.FINAL, snapshot=taken, outcome=old))
    check(text, *FINAL["package"])
    assert annex_of(old) == annex_of(outcome(taken))


@pytest.mark.parametrize("name", EVENTS)
def test_a_stored_excerpt_reads_as_the_whole_does(name):
    whole = outcome(EVENTS[name])
    stored = Excerpt.model_validate_json(Excerpt.of(whole).model_dump_json()).outcome
    assert annex_of(stored) == annex_of(whole)
    assert [each.becomes for each in stored] == [each.becomes for each in whole]
