"""A point before three digits, which marks decimals to one writer and thousands to another."""

import pytest

from castaff.readers.notice import read_notice_text

OFFER = "A share offer for Elm AG of {} new Oak shares for each Elm share."


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("A consolidation into 1 new share for every 2.500 old shares.", "old_shares"),
        ("A reverse split of 1 new share for every 2.500 old. It pays EUR 0.10.", "old_shares"),
        ("A 1-for-1.250 reverse split.", "old_shares"),
        (OFFER.format("1.125"), "new_shares"),
        (OFFER.format("1.125") + " Elm closed at EUR 3,50 and Oak at EUR 3.10.", "new_shares"),
        (OFFER.format("1.125") + " It opens on 04.05.2031 at 10.30 CET.", "new_shares"),
        (
            "A rights issue at EUR 2. Holders get 1.500 rights for each share. "
            "4 rights entitle the holder to 1 new share.",
            "held_shares",
        ),
        ("A special dividend of JPY 1.500 per share.", "special_dividend"),
        (
            "A special dividend of DKK 1.250 per share. It closed at DKK 9.100,50.",
            "special_dividend",
        ),
    ],
)
def test_what_the_text_does_not_settle_is_left_empty(text, term):
    reading = read_notice_text(text)
    assert reading.event[term] is None
    assert any(term.split("_")[1] in each.message for each in reading.warnings)


@pytest.mark.parametrize(
    ("text", "term", "value"),
    [
        (OFFER.format("0.685"), "new_shares", "0.685"),
        (OFFER.format("1.1250"), "new_shares", "1.1250"),
        (OFFER.format("1.125") + " Oak closed at EUR 3.10.", "new_shares", "1.125"),
        ("A consolidation into 1 new share for every 2,500 old shares.", "old_shares", "2500"),
        ("A special dividend of EUR 1.125 per share.", "special_dividend", "1.125"),
    ],
)
def test_what_the_text_settles_is_filled(text, term, value):
    assert read_notice_text(text).event[term] == value


def test_an_adjusted_lot_is_a_count_too():
    reading = read_notice_text("A split. For options (EL6) the adjusted lot size is 1.000 shares.")
    assert [each.adjusted_lot for each in reading.contracts] == [None]
    assert any("the adjusted lot size" in each.message for each in reading.warnings)
