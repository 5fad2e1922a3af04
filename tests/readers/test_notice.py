"""What a notice gives besides its terms, and the checks of one part against another."""

import contextlib
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castaff.readers.errors import ReadError
from castaff.readers.notice import read_notice_text
from castaff.rules.events import EVENT_TYPES
from tests.readers.any_file import read_source
from tests.readers.notice_form import FORM, NEW, OLD, USUAL, codes, kinds, read, terms


def test_each_value_points_at_its_words() -> None:
    reading = read()
    assert {key: reading.text[slice(*span)] for key, span in reading.origins.items()} == {
        "number": "CA230301DE1",
        "market": "Paris",
        "issue_date": "1 March 2023",
        "effective_date": "20 April 2023",
        "company": "Norvik Marine N.V.",
        "isin": OLD,
        "currency": "EUR 2.00",
        "contracts.NM6": "NM6",
        "contracts.NM8": "NM8",
        "event.type": "Special dividend",
        "event.special_dividend": "EUR 2.00",
        "event.ordinary_dividend": "EUR 0.75",
    }
    assert reading.warnings == []


def test_one_stray_byte_does_not_cost_the_euro_sign() -> None:
    text = FORM.format_map(USUAL | {"details": "A special dividend of € 2."})
    assert terms(read_source(text.encode() + b"\xe9")).endswith("special_dividend=2")


def test_marks_go_and_lines_stay() -> None:
    source = f"# **ISIN:** <u>{OLD}</u>\n\n\n\n$\\frac{{\\text{{P}} - 2}}{{P}}$ [a](#) &amp; US$1"
    assert read_notice_text(source).text == f"ISIN: {OLD}\n\n(P - 2) / P a & US$1"


@pytest.mark.parametrize(
    ("clause", "stated", "warned"),
    [
        ("Ratio: 0.66666667", "0.66666667", []),
        ("Ratio = 2/3 = 0.6667", "0.6667", []),
        ("The ratio is 0,66667.", "0.66667", []),
        ("Ratio: 0.66666666", "0.66666666", ["ratio_mismatch"]),
        ("Ratio: 1.5", "1.5", ["ratio_mismatch"]),
        ("Ratio = 3/2", None, ["formula_mismatch"]),
        ("Ratio: TBA", None, []),
        ("The ratio method applies, with a ratio of 0.6667.", "0.6667", []),
        ("Futures are adjusted using the ratio of 0.6667.", "0.6667", []),
        ("The ratio works out at 0.6667.", None, ["not_read"]),
        ("We take 0.6667 as the ratio.", None, ["not_read"]),
        ("The ratio is rounded to 8 decimals.", None, []),
    ],
)
def test_a_stated_ratio_is_held_against_the_terms(
    clause: str, stated: str | None, warned: list[str]
) -> None:
    reading = read(title="Split", details="3 new shares for every 2 shares.", clause=clause)
    assert (reading.to_json()["stated_ratio"], codes(reading)) == (stated, warned)


def test_the_shares_offered_are_not_taken_for_the_ratio() -> None:
    details = "It is adjusted at a ratio of 0.6845 Tessel shares for each share."
    reading = read(title="Merger", details=details)
    assert terms(reading) == "type=share_offer new_shares=0.6845 old_shares=1"
    assert (reading.stated_ratio, reading.warnings) == (None, [])


@pytest.mark.parametrize(
    ("formula", "warned"),
    [
        ("(Cum price - EUR 0.75 - EUR 2.00)\n(Cum price - EUR 0.75)", []),
        ("(Cum price - 0.75 - 2) / (Cum price - 0.75)", []),
        ("(Cum price - EUR 0.75 - EUR 2.50) (Cum price - EUR 0.75)", ["formula_mismatch"]),
        ("(Cum price - EUR 0.75 - EUR 2.00) (Cum price - EUR 2.00)", ["formula_mismatch"]),
        ("(Cum price - EUR 2.00) / Cum price", ["formula_mismatch"]),
    ],
)
def test_the_formula_is_held_against_the_prose(formula: str, warned: list[str]) -> None:
    assert codes(read(clause=f"Ratio = {formula}")) == warned


@pytest.mark.parametrize(
    ("contracts", "expected"),
    [
        ("Stock Futures NM8\nDividend Futures NM6", {"NM8": "future", "NM6": "dividend_future"}),
        (
            "Dividend Futures\nStock Futures\nNM6 NM8",
            {"NM6": "future", "NM8": "dividend_future"},
        ),
        (
            "\n| Equity Options | NVK, NV1 |\n|---|---|\n| Stock Future | NM6 |",
            {"NVK": "option", "NV1": "option", "NM6": "future"},
        ),
        ("NVK (options) and NM7 (stock futures)", {"NVK": "option", "NM7": "future"}),
        ("Options\nStock Futures\nNVK\nNM6", {"NVK": "option", "NM6": "future"}),
        ("Single Stock Dividend\n\nFuture NM7", {"NM7": "dividend_future"}),
        ("NM7", {"NM7": None}),
    ],
)
def test_kinds_come_from_words_before_convention(contracts: str, expected: dict[str, str]) -> None:
    assert kinds(read(contracts=contracts)) == expected


@pytest.mark.parametrize(
    "clause",
    [
        "The standard lot size of NM6 (1,000) and NM8 (10.000) is kept.",
        "The standard lot size is 1000 shares for NM6 and 10,000 for contract NM8.",
    ],
)
def test_standard_lots(clause: str) -> None:
    assert [c.standard_lot for c in read(clause=clause).contracts] == [1000, 10000]


def test_an_entry_of_an_unknown_kind_is_pointed_out() -> None:
    reading = read(contracts="Flex Stock Options NVK\nTotal Return Futures NM9")
    assert (kinds(reading), codes(reading)) == ({"NVK": "option"}, ["not_read"])


def test_the_contracts_may_follow_the_adjustments() -> None:
    reading = read_notice_text(f"Ratio Method\nContracts:\nStock Futures NM6\nISIN: {OLD}")
    assert kinds(reading) == {"NM6": "future"}


@pytest.mark.parametrize(
    ("table", "lot"),
    [
        ("Code | Product | Lot size | New lot size\nNM6 | Stock future | 100 | 104", 100),
        ("Code | Product | Adjusted lot size\nNM6 | Stock future | 104", None),
    ],
)
def test_an_adjusted_lot_is_not_the_standard_one(table: str, lot: int | None) -> None:
    assert [c.standard_lot for c in read(contracts=f"\n{table}").contracts] == [lot]


@pytest.mark.parametrize(
    "clause",
    [
        "New orders cannot be entered on 20 April 2023.",
        "Trading in the share was suspended on 3 January 2023.",
        "If the vote is late, the effective date is postponed to 1 June 2023.",
    ],
)
def test_a_day_that_is_denied_past_or_supposed_is_not_taken(clause: str) -> None:
    reading = read(effective="TBA", clause=clause)
    assert (reading.effective_date, reading.suspended_on, reading.orders_from) == (None,) * 3


@pytest.mark.parametrize(
    ("words", "day"),
    [
        ("New orders are accepted", date(2023, 4, 20)),
        ("Members may submit orders", date(2023, 4, 20)),
        ("New orders are not accepted", None),
        ("No new orders are accepted", None),
    ],
)
@pytest.mark.parametrize("when", ["the effective date", "20 April 2023"])
def test_the_day_of_new_orders(words: str, when: str, day: date | None) -> None:
    assert read(clause=f"{words} from {when}.").orders_from == day


def test_a_stray_code_is_named_with_the_one_meant() -> None:
    (warning,) = read(clause="Dividend futures: this applies in contract ZZ8.").warnings
    assert warning.code == "foreign_contract"
    assert "ZZ8" in warning.message
    assert "NM8 is probably meant" in warning.message
    assert read(clause="A new contract NMO is listed.").warnings == []


@pytest.mark.parametrize(
    "isin",
    [
        f"{OLD} NEW: {NEW}",
        f"\nNew: {NEW}\nOld: {OLD}",
        f"{OLD} (old) {NEW} (new)",
        f"{OLD}\nNew ISIN: {NEW}",
        f"NEW:\n{OLD} {NEW}",
    ],
)
def test_old_and_new_isin(isin: str) -> None:
    reading = read(isin=isin)
    assert (reading.isin, reading.new_isin, reading.warnings) == (OLD, NEW, [])


@pytest.mark.parametrize("isin", ["NL0000000017", "NL000000016"])
def test_a_faulty_isin_is_kept_as_read(isin: str) -> None:
    reading = read(isin=isin)
    assert (reading.isin, codes(reading)) == (isin, ["invalid_isin"])


def test_a_demerged_company_may_bear_the_name_of_its_parent() -> None:
    details = f"Holders get 1 Norvik Marine Ports share (ISIN {NEW}) for every 3 shares."
    reading = read(title="Demerger", details=details, clause="Cum price: EUR 9")
    assert (reading.other_company, reading.new_isin) == ("Norvik Marine Ports", None)
    assert terms(reading).endswith(f"held_shares=3 demerged_isin={NEW} cum_price=9")


def test_an_offer_moves_to_the_bidders_isin() -> None:
    reading = read(title="Merger", details=f"2 shares in Tessel Bank (ISIN {NEW}) for each share.")
    assert (reading.isin, reading.new_isin, reading.other_company) == (OLD, NEW, "Tessel Bank")
    assert terms(reading) == "type=share_offer new_shares=2 old_shares=1"


@pytest.mark.parametrize(
    ("issued", "effective", "expected", "warned"),
    [
        ("1 maart 2023", "1er juin 2023", date(2023, 6, 1), []),
        ("", "\n1 March 2023\n20 April 2023", date(2023, 4, 20), []),
        ("", "1 March 2023\nTBA", None, []),
        ("1 March 2023", "To be announced", None, []),
        ("1 March 2023", "3 May 2023, postponed to 1 June 2023", date(2023, 6, 1), []),
        ("1 March 2023", "3 May 2023 or 4 May 2023", None, ["not_read"]),
        ("1 March 2023", "04/05/2023", None, ["not_read"]),
    ],
)
def test_dates(issued: str, effective: str, expected: date | None, warned: list[str]) -> None:
    reading = read(issued=issued, effective=effective)
    assert (reading.issue_date, reading.effective_date) == (date(2023, 3, 1), expected)
    assert codes(reading) == warned


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Issued on 1 March 2023", date(2023, 3, 1)),
        ("Operations | Published Wednesday, 1 March 2023.", date(2023, 3, 1)),
        ("This notice is issued on 1 March 2023", date(2023, 3, 1)),
        ("It concerns the shares\nissued on 1 March 2023", None),
    ],
)
def test_an_issue_date_needs_no_colon(line: str, expected: date | None) -> None:
    text = FORM.replace("\nIssue Date: {issued}", line).format_map(USUAL)
    assert read_notice_text(text).issue_date == expected


def test_the_date_of_a_forwarding_mail_is_not_the_issue_date() -> None:
    reading = read_notice_text(f"Date: 6 March 2023\n\n{FORM.format_map(USUAL)}")
    assert reading.issue_date == date(2023, 3, 1)


def test_without_a_title_the_prose_names_the_event() -> None:
    assert terms(read(title="")) == terms(read())


def test_labels_piled_above_their_values() -> None:
    labels = "Issue Date:\nEffective Date:\nContracts:\nCompany:\nISIN:\nCorporate action:\n"
    reading = read_notice_text(
        f"{labels}Details:\n1 March 2023\n20 April 2023\nSingle Stock Future NM6\nNorvik\n{OLD}\n"
        "Stock split\nNorvik has announced 5 new shares for each share."
    )
    assert (reading.company, reading.isin, kinds(reading)) == ("Norvik", OLD, {"NM6": "future"})
    assert reading.effective_date == date(2023, 4, 20)
    assert terms(reading) == "type=split new_shares=5 old_shares=1"


@pytest.mark.parametrize(
    ("clause", "conditions"),
    [
        ("Conditions: Approval by the court.", ["Approval by the court."]),
        ("Conditions: None", []),
        ("It is subject to the vote at the\nEGM.", ["Subject to the vote at the EGM."]),
        (
            "If the bid is declared unconditional, all this holds.",
            ["If the bid is declared unconditional."],
        ),
        ("It is yet to be approved by the AGM.", ["Yet to be approved by the AGM."]),
        ("The dividend is subject to withholding tax.", []),
        *(
            (
                f"It is subject to the vote.\n\n{item} NM6 keeps its name.",
                ["Subject to the vote."],
            )
            for item in ("(a)", "b)", "(iv)", "1.", "(12)", "-")
        ),
        *(
            (f"{opening} the vote\n{item} {words} kept\n", [f"{condition} the vote."])
            for opening, condition in (
                ("It is subject to", "Subject to"),
                ("Conditions: Win", "Win"),
            )
            for item in ("(a)", "b)", "1.", "-")
            for words in ("NM6 is", "names are")
        ),
        (
            "It is subject to the following:\n1. A vote at\nthe EGM\n2. A permit\nNM6 is kept.",
            ["Subject to the following: 1. A vote at the EGM 2. A permit."],
        ),
        ("It is subject to:\n- A vote\n- A permit\n", ["Subject to: - A vote - A permit."]),
        ("It is subject to:\na) a vote\nb) clearance.", ["Subject to: a) a vote b) clearance."]),
        ("It is subject to (a) a vote\n(b) a permit.", ["Subject to (a) a vote (b) a permit."]),
        ("It is subject to\n(a) a vote\n(b) a permit.", ["Subject to (a) a vote (b) a permit."]),
        (
            "It is subject to the following: (a) a vote; (b) clearance. NM6 keeps its name.",
            ["Subject to the following: (a) a vote; (b) clearance."],
        ),
    ],
)
def test_conditions(clause: str, conditions: list[str]) -> None:
    reading = read(clause=clause)
    assert (reading.conditions, reading.conditional) == (conditions, bool(conditions))


def test_scenarios_keep_their_order() -> None:
    reading = read(
        clause="Scenario 1: With open interest on 14 April 2023, a package exists (see "
        "CA230220DE).\nEDSP = (1/ratio) x Norvik share price + 0.25 x Tessel AB share price\n"
        "Scenario 2: A package has not been made.\n"
        "Trading is suspended on 20 April 2023. New orders are taken from 21 April 2023."
    )
    assert [scenario.package for scenario in reading.scenarios] == [True, False]
    assert (reading.other_company, reading.package_weight) == ("Tessel AB", Decimal("0.25"))
    assert (reading.earlier_notice, reading.open_interest_date) == ("CA230220DE", date(2023, 4, 14))
    assert (reading.suspended_on, reading.orders_from) == (date(2023, 4, 20), date(2023, 4, 21))


@pytest.mark.parametrize("text", ["", "** **", "Lunch is at noon, and there is a special offer."])
def test_other_text_is_refused(text: str) -> None:
    with pytest.raises(ReadError):
        read_source(text.encode())


FRAGMENTS = [
    *FORM.format_map(USUAL).splitlines(),
    *("0", "1", "1,000", "0.0", "9" * 30, "EUR 0", "GBp 5", "$", "\\frac{", "}", "(", ")", "/"),
    *("\n", "Ratio:", "Ratio =", "shares for every", "share", "Scenario 1:", "package", NEW),
    *("consolidation", "Merger", "Return of capital", "in cash", "Cum price:", "Conditions:"),
    *("Rights issue", "Demerger", "Bonus issue", "Cash offer", "Delisting", "become", "rights"),
    *("renamed", "No adjustment", "ordinary dividend", "Package method", "CORRECTION"),
]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(
    st.binary()
    | st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=4), min_size=10, max_size=50).map(
        lambda parts: " ".join(parts).encode()
    )
)
def test_any_input_gives_a_sound_reading_or_a_read_error(content: bytes) -> None:
    with contextlib.suppress(ReadError):
        reading = read_source(content)
        assert all(0 <= start < end <= len(reading.text) for start, end in reading.origins.values())
        if reading.event:
            event = EVENT_TYPES[str(reading.event["type"])].parse(reading.event)
            assert list(reading.event) == ["type", *event.terms()]
