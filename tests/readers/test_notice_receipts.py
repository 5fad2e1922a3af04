"""Figures that are for a depositary receipt, or for anything else but the share."""

import pytest

from castaff.readers.notice import read_notice_text

BOTH = [
    "A special dividend of USD 0.30 per ordinary share (USD 1.20 per ADS).",
    "A special dividend of USD 1.20 per ADS, or USD 0.30 per ordinary share.",
    "A special dividend of USD 1.20 per American Depositary Share (USD 0.30 per share).",
    "Special dividend per ADS: USD 1.20\nSpecial dividend per share: USD 0.30",
    "A special dividend of USD 0.30 per share. ADR holders get a special dividend of USD 1.20.",
]


def is_pointed_out(written, reading):
    return any(written in w.message and "the underlying" in w.message for w in reading.warnings)


@pytest.mark.parametrize(
    "words",
    [
        *(f"of USD 1.20 per {each}" for each in ("ADR", "GDR", "unit", "contract", "bond")),
        "of USD 1.20 gross per American Depositary Share",
        "of USD 1.20 for each depositary receipt",
        "of USD 1.20 per ADS representing four shares",
        "of USD 1.20 per board lot of 500 shares",
        "of USD 1.20 per preferred share",
        "of USD 1.20/ADR",
        "of USD 1.20 (approximately) per ADS",
        "of USD 1.20 per ADS (equivalent to HKD 9.36)",
        "of USD 1.20 to holders of its ADSs",
        "of USD 1.20 per share of Series A preferred stock",
        "per ADS of USD 1.20",
        "is due.\nDividend amount: USD 1.20 per ADR",
    ],
)
def test_an_amount_for_something_else_fills_no_term(words):
    reading = read_notice_text(f"A special dividend {words}.")
    assert reading.event["special_dividend"] is None
    assert is_pointed_out("USD 1.20", reading)
    assert "amount" in {each.kind for each in reading.candidates}


def test_nor_does_one_without_a_currency():
    assert read_notice_text("A special dividend of 1.20 per ADR.").event["special_dividend"] is None


def test_nor_is_it_an_ordinary_dividend():
    reading = read_notice_text("A quarterly dividend of USD 1.20 per ADS.")
    assert reading.ordinary_dividend is None
    assert is_pointed_out("USD 1.20", reading)


@pytest.mark.parametrize(
    "basis",
    [
        "share",
        "Elm N.V. ordinary share",
        "security",
        "A and B share",
        "fully paid, issued share",
        "share or depositary receipt",
    ],
)
def test_the_share_has_many_names(basis):
    reading = read_notice_text(f"A special dividend of USD 1.20 per {basis}.")
    assert reading.event["special_dividend"] == "1.20"


@pytest.mark.parametrize("text", BOTH)
def test_the_amount_per_share_wins(text):
    reading = read_notice_text(text)
    assert reading.event["special_dividend"] == "0.30"
    assert is_pointed_out("USD 1.20", reading)


@pytest.mark.parametrize("text", BOTH)
def test_unless_the_underlying_is_the_receipt(text):
    reading = read_notice_text(f"Underlying: Elm plc (ADR)\nDetails: {text}")
    assert reading.event["special_dividend"] == "1.20"
    assert is_pointed_out("USD 0.30", reading)


def test_a_count_of_receipts_is_pointed_out():
    reading = read_notice_text("A share offer for Elm plc of 2 Oak shares for each Elm ADS.")
    assert any("depositary receipts" in each.message for each in reading.warnings)
