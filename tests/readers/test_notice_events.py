"""The terms of events, in the ways that notices word them."""

import pytest

from tests.readers.notice_form import codes, read, terms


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
        ("The special dividend of EUR 2 has been raised to EUR 3.", "3", None),
        ("A special dividend of EUR <del>2</del> 3 is due.", "3", None),
        ("A special dividend of ~~EUR 2~~ <s>EUR 4</s> EUR 3 is due.", "3", None),
        ("The special dividend has been increased by EUR 1 to EUR 3.", "3", None),
        ("A special dividend of EUR 2.40 net (EUR 3 gross) is due.", "3", None),
        ("A dividend of EUR 4 (EUR 1 ordinary and EUR 3 special) is due.", "3", "1"),
        ("A base dividend of EUR 1 and a supplementary dividend of EUR 3 are due.", "3", "1"),
        (
            "A final dividend of EUR 1 is due, and the special dividend, initially set at EUR 2, "
            "is raised to EUR 3.",
            "3",
            "1",
        ),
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
        ("Holders will exchange 10 existing shares for 1 new share.", 1, 10),
        ("One (1) new share for every 1,000 old shares.", 1, 1000),
        ("One new share for every two thousand five hundred old shares.", 1, 2500),
        ("One new share for every one thousand and fifty old shares.", 1, 1050),
        ("Every one hundred and twenty-five shares become one new share.", 1, 125),
        ("Holders receive 2 additional shares for each share held.", 3, 1),
        ("Following the demerger, holders get 4 new shares for every 5 shares.", 4, 5),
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
            "Rights issue",
            "Holders get 2 rights per share. 5 rights give 1 new share at EUR 3.",
            "type=rights_issue extra_shares=2 held_shares=5 subscription_price=3",
        ),
        (
            "Merger",
            "Holders get 1.15 Tessel Bank shares for each Norvik share.",
            "type=share_offer new_shares=1.15 old_shares=1",
        ),
        (
            "Merger",
            "Holders get 0.25 of one Tessel share for each share.",
            "type=share_offer new_shares=0.25 old_shares=1",
        ),
        *(
            ("Merger", details, "type=share_offer new_shares=3 old_shares=2")
            for details in (
                "Holders can tender 2 Norvik shares for 3 Tessel shares.",
                "The terms are 2 old shares for 3 new shares.",
                "Every 2 shares are converted into the right to receive 3 Tessel shares.",
            )
        ),
        (
            "Takeover",
            "Holders receive for each share held EUR 2 in cash and 0.4 Tessel shares.",
            "type=share_offer new_shares=0.4 old_shares=1 cash=2",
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
            "An extra dividend of SEK 1 and a final dividend of 40 cents.",
            "type=special_dividend special_dividend=1",
        ),
        (
            "Special dividend",
            "A special dividend of EUR 1. A final dividend of EUR 2 goes ex on 5 June 2023.",
            "type=special_dividend special_dividend=1",
        ),
        *(
            ("Special dividend", details, "type=special_dividend")
            for details in (
                "A special dividend of up to EUR 2.",
                "A special dividend of between EUR 2 and EUR 3.",
                "A special dividend of EUR 2-3 per share.",
                "A special dividend of EUR 2 to EUR 3 per share.",
                "A special dividend of 20 to 30 pence per share.",
                "A special dividend of 2 euros 50 per share.",
                "A net special dividend of EUR 2.",
                "The special dividend is increased by EUR 1.",
                "The special dividend was originally EUR 2. It is now EUR 3.",
                "A special dividend of EUR 5 for every 10 shares.",
                "A special dividend of USD 1 1/2 per share.",
            )
        ),
        *(
            ("Merger", f"Holders get {count} Tessel shares for each share.", "type=share_offer")
            for count in ("3/4", "1 1/2", "½ of one", "two thirds of", "one-half (1/2) of one")
        ),
        *(
            ("Split", f"Each share is split into {count} new shares.", "type=split")
            for count in ("2½", "2 1/2", "two and a half", "two and one-half", "2 thousand")
        ),
        ("Bonus issue", "Holders get for every ten one new share.", "type=bonus_issue"),
        (
            "Return of capital and consolidation",
            "Every 5 shares are replaced by EUR 3 in cash and 4 new shares, to return capital.",
            "type=capital_return new_shares=4 old_shares=5",
        ),
        ("Merger", "The terms are 1 Norvik share for 3 Tessel shares.", "type=share_offer"),
        ("Split", "Each share is split into 2 shares, one a redemption share.", "type=split"),
        ("Bonus issue", "A 1:10 bonus issue.", "type=bonus_issue"),
        ("Takeover", "Holders get EUR 40 in cash and half a Tessel share.", "type=share_offer"),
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


def test_an_estimate_is_read_and_pointed_out() -> None:
    reading = read(details="A special dividend of approximately EUR 2.")
    assert terms(reading) == "type=special_dividend special_dividend=2"
    assert codes(reading) == ["indicative_terms"]


@pytest.mark.parametrize(("total", "warned"), [(4, []), (5, ["not_read"])])
def test_a_total_is_pointed_out_unless_its_parts_add_up(total: int, warned: list[str]) -> None:
    details = f"A dividend of EUR {total}, of which EUR 3 is special and EUR 1 is ordinary."
    assert codes(read(details=details)) == warned


def test_two_equal_ordinary_dividends_do_not_pass_for_one() -> None:
    reading = read(
        details="A special dividend of EUR 2, an interim dividend of EUR 1 and a final "
        "dividend of EUR 1 go ex together."
    )
    assert terms(reading) == "type=special_dividend special_dividend=2"
    assert set(codes(reading)) == {"not_read"}


@pytest.mark.parametrize("hedge", ["(expected)", "at the earliest"])
def test_a_tentative_date_is_read_and_pointed_out(hedge: str) -> None:
    reading = read(effective=f"20 April 2023 {hedge}")
    assert (str(reading.effective_date), codes(reading)) == ("2023-04-20", ["indicative_terms"])
