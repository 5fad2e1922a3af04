"""Invented notices, each a variation on one form."""

import contextlib
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castaff.readers.errors import ReadError
from castaff.readers.notice import read_notice, read_notice_text
from castaff.readers.reading import Reading
from castaff.rules.events import EVENT_TYPES

OLD, NEW = "NL0000000016", "NL0000000024"
FORM = """\
## Paris Market No. CA230301DE1

Issue Date: {issued}
Effective Date: {effective}
**Contracts:** {contracts}
**Company:** Norvik Marine N.V.
ISIN: {isin}
Corporate action: {title}
Details: {details}

Adjustments: We will apply the following adjustments.
- Lot size: Each lot size is divided by the ratio, with an O-class for any excess.
- {clause}
"""
USUAL = {
    "issued": "1 March 2023",
    "effective": "20 April 2023",
    "contracts": "Single Stock Futures NM6\nSingle Stock Dividend Future NM8",
    "isin": OLD,
    "title": "Special dividend",
    "details": "Norvik pays a special dividend of EUR 2.00 and a final dividend of EUR 0.75.",
    "clause": "Ratio Method",
}


def read(**changes: str) -> Reading:
    return read_notice_text(FORM.format_map(USUAL | changes))


def codes(reading: Reading) -> list[str]:
    return [warning.code for warning in reading.warnings]


def terms(reading: Reading) -> str:
    assert reading.event
    return " ".join(f"{name}={value}" for name, value in reading.event.items() if value)


def kinds(reading: Reading) -> dict[str, str | None]:
    return {contract.code: contract.kind for contract in reading.contracts}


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


def test_marks_go_and_lines_stay() -> None:
    source = f"# **ISIN:** <u>{OLD}</u>\n\n\n\n$\\frac{{\\text{{P}} - 2}}{{P}}$ [a](#) &amp; US$1"
    assert read_notice_text(source).text == f"ISIN: {OLD}\n\n(P - 2) / P a & US$1"


@pytest.mark.parametrize(
    ("details", "special", "ordinary"),
    [
        ("An extraordinary dividend of € 1,25 is due.", "1.25", None),
        ("A 45p special dividend comes with a 12.5p interim dividend.", "45", "12.5"),
        ("A special divi-\ndend of SEK\n\n1 250.50 per share is due.", "1250.50", None),
        ("A special dividend of 35 euro cents, or EUR 70 million, is due.", "0.35", None),
        ("A dividend of EUR 1 and an exceptional dividend of EUR 3 are due.", "3", "1"),
        ("An ordinary dividend and a special dividend of CHF 1 and CHF 3 respectively.", "3", "1"),
        ("It pays EUR 1 as ordinary dividend and EUR 3 as special dividend.", "3", "1"),
        ("On top of the regular dividend of NOK 4, a special dividend (NOK 9) is due.", "9", "4"),
        ("A special dividend of NM6 NM8\nDKK 7.00 is due.", "7.00", None),
        ("A special dividend whose amount is to be announced.", None, None),
    ],
)
def test_dividends(details: str, special: str | None, ordinary: str | None) -> None:
    reading = read(details=details)
    assert reading.event == {
        "type": "special_dividend",
        "special_dividend": special,
        "ordinary_dividend": ordinary,
        "cum_price": None,
    }
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("details", "currency", "special"),
    [
        ("A special dividend of USD 1.04.", "GBX", "USD 1.04"),
        ("A special dividend of USD 1.04 (GBp 80.10).", "GBX", "80.10"),
        ("A special dividend of £1.04 and an ordinary dividend of 20 pence.", "GBP", "1.04"),
    ],
)
def test_an_amount_in_another_unit_names_it(details: str, currency: str, special: str) -> None:
    reading = read(details=details, clause="Cum event price: the closing price on the LSE.")
    assert (reading.share_market, reading.currency) == ("XLON", currency)
    assert f"special_dividend={special} " in f"{terms(reading)} "


@pytest.mark.parametrize(
    ("details", "new", "old"),
    [
        ("Each existing share will be split into four new shares.", 4, 1),
        ("Every 10 existing shares will be consolidated into 1 new share.", 1, 10),
        ("Holders get 19 new ordinary shares for every\n\nNM6 NM8\n\n20 existing shares.", 19, 20),
        ("For every twenty-five shares held, holders will receive two new shares.", 2, 25),
        ("5 old shares will be exchanged for 3 new shares.", 3, 5),
        ("One (1) new share for every 1,000 old shares.", 1, 1000),
        ("Holders receive 2 additional shares for each share held.", 3, 1),
        ("Norvik carries out a 3-for-1 stock split.", 3, 1),
        ("Norvik carries out a 10:1 reverse stock split.", 1, 10),
        ("Each share of EUR 1.00 nominal value will be split into 5 shares.", 5, 1),
        ("1 new share for every 8\nDetails:\nexisting shares.", 1, 8),
    ],
)
def test_splits(details: str, new: int, old: int) -> None:
    reading = read(title="Stock split" if new > old else "Reverse stock split", details=details)
    assert terms(reading) == f"type=split new_shares={new} old_shares={old}"
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("title", "details", "expected"),
    [
        (
            "Capital repayment",
            "Norvik will repay EUR 1.80 per share, some EUR 400 million in total.",
            "type=capital_return cash=1.80",
        ),
        (
            "Return of capital and reverse split",
            "Holders get 9 new shares for every 10 old shares and EUR 2.10 per new share.",
            "type=capital_return cash_per_new_share=2.10 new_shares=9 old_shares=10",
        ),
        (
            "Return of capital and share consolidation",
            "There is a bonus issue of one B share for each share, redeemed at 55 pence. "
            "Then 7 new shares replace every 8 shares.",
            "type=capital_return cash=55 new_shares=7 old_shares=8",
        ),
        (
            "Special dividend",
            "A special dividend of GBp 50.9, with a consolidation of 15 new shares for 19 old.",
            "type=capital_return cash=50.9 new_shares=15 old_shares=19",
        ),
        *(
            ("Bonus issue", details, "type=bonus_issue extra_shares=1 held_shares=10")
            for details in (
                "Every 10 shares become 11.",
                "Holders will hold 11 shares for every 10 shares.",
                "There is a free share for every ten held.",
                "Holders of ten shares receive one bonus share.",
            )
        ),
        (
            "Rights issue",
            "2 new shares at EUR 4 per share for every 7 held.",
            "type=rights_issue extra_shares=2 held_shares=7 subscription_price=4",
        ),
        (
            "Merger",
            "Holders get 1.15 Tessel Bank shares for each Norvik share.",
            "type=share_offer new_shares=1.15 old_shares=1",
        ),
        (
            "Takeover",
            "Tessel offers 0.4 new Tessel shares and EUR 3.50 in cash for every Norvik share.",
            "type=share_offer new_shares=0.4 old_shares=1 cash=3.50",
        ),
        (
            "Mixed offer",
            "For every 4 shares, holders will receive EUR 10 in cash and 3 Tessel shares.",
            "type=share_offer new_shares=3 old_shares=4 cash=2.5",
        ),
        (
            "Offer",
            "Tessel gives 2 Tessel shares and EUR 6 in cash for every 3 Norvik shares.",
            "type=share_offer new_shares=2 old_shares=3 cash=2",
        ),
    ],
)
def test_other_events(title: str, details: str, expected: str) -> None:
    reading = read(title=title, details=details)
    assert (terms(reading), reading.warnings) == (expected, [])


@pytest.mark.parametrize(
    ("title", "details", "expected"),
    [
        ("Special dividend", "A special dividend of EUR 1,250.", "type=special_dividend"),
        ("Special dividend", "A special dividend of EUR 12. 50.", "type=special_dividend"),
        ("Special dividend", "A special dividend of 40 cents.", "type=special_dividend"),
        (
            "Special dividend",
            "A dividend of EUR 3, of which EUR 1 is a special dividend.",
            "type=special_dividend special_dividend=1",
        ),
        (
            "Special dividend",
            "A special dividend of EUR 1. The interim dividend of EUR 2 was paid in January.",
            "type=special_dividend special_dividend=1",
        ),
        (
            "Special dividend",
            "An extra dividend of EUR 1 and a final dividend of 40 cents.",
            "type=special_dividend special_dividend=1",
        ),
        (
            "Special dividend",
            "A special dividend of EUR 1. A final dividend of EUR 2 goes ex on 5 June 2023.",
            "type=special_dividend special_dividend=1",
        ),
        ("Bonus issue", "A 1:10 bonus issue.", "type=bonus_issue"),
        ("Takeover", "Holders get EUR 40 in cash and half a Tessel share.", "type=share_offer"),
        (
            "Rights issue",
            "Holders get 2 rights per share. 5 rights give 1 new share at EUR 3.",
            "type=rights_issue subscription_price=3",
        ),
        (
            "Special dividend",
            "A special dividend of EUR 2. A bonus issue gives 1 share for every 10 shares.",
            "type=special_dividend special_dividend=2",
        ),
        ("Share consolidation", "10 new shares for every 1 old share.", "type=split"),
        ("Stock split", "Holders get 2 shares per share. Or 3 shares per share.", "type=split"),
        (
            "Offer",
            "Holders may elect either EUR 9 in cash or 2 Tessel shares for each share.",
            "type=share_offer new_shares=2 old_shares=1",
        ),
    ],
)
def test_what_is_unclear_is_left_out_with_a_warning(
    title: str, details: str, expected: str
) -> None:
    reading = read(title=title, details=details)
    assert (terms(reading), set(codes(reading))) == (expected, {"not_read"})


@pytest.mark.parametrize(
    "title",
    ["Rights issue and split", "Special dividend and bonus issue"],
)
def test_a_compound_event_is_not_taken_for_half_of_it(title: str) -> None:
    details = "The offer is 1 new share for every 4 shares."
    assert read(title=title, details=details).event is None
    stated = read(title=title, details=details, clause="Ratio: 0.9512")
    assert stated.event == {"type": "ratio", "ratio": "0.9512"}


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
    ],
)
def test_a_stated_ratio_is_held_against_the_terms(
    clause: str, stated: str | None, warned: list[str]
) -> None:
    reading = read(title="Split", details="3 new shares for every 2 shares.", clause=clause)
    assert (reading.to_json()["stated_ratio"], codes(reading)) == (stated, warned)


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
        ("1 March 2023", "04/05/2023", None, ["not_read"]),
    ],
)
def test_dates(issued: str, effective: str, expected: date | None, warned: list[str]) -> None:
    reading = read(issued=issued, effective=effective)
    assert (reading.issue_date, reading.effective_date) == (date(2023, 3, 1), expected)
    assert codes(reading) == warned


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
        ("The dividend is subject to withholding tax.", []),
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
        read_notice_text(text)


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
        reading = read_notice(content)
        assert all(0 <= start < end <= len(reading.text) for start, end in reading.origins.values())
        if reading.event:
            event = EVENT_TYPES[str(reading.event["type"])].parse(reading.event)
            assert list(reading.event) == ["type", *event.terms()]
