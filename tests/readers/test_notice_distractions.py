"""Figures and names that stand near the right ones in real texts, and must not be taken."""

import pytest

from castaff.readers.notice import read_notice_text

SPECIAL = "Elm plc pays a special dividend of 10p per share.\n"


def field(text, name):
    reading = read_notice_text(text).to_json()
    return (reading["event"] or {}).get(name[6:]) if "." in name else reading[name]


@pytest.mark.parametrize(
    ("text", "day"),
    [
        (f"{SPECIAL}15 May 2031 Ex-dividend date\n16 May 2031 Record date", "2031-05-15"),
        (f"{SPECIAL}15 May 2031 | Ex-date\n16 May 2031 | Record date", "2031-05-15"),
        (f"{SPECIAL}15 May 2031\nEx-date\n16 May 2031\nRecord date", "2031-05-15"),
        (
            f"{SPECIAL}Meeting\n9 May 2031\nEx-date\n15 May 2031\nRecord date\n16 May 2031",
            "2031-05-15",
        ),
        (f"{SPECIAL}Effective date: 13 May 2031\nEx date: 15 May 2031", "2031-05-15"),
        (
            f"{SPECIAL}The record date and ex-date are 16 May 2031 and 15 May 2031 respectively.",
            None,
        ),
        (f"{SPECIAL}The final dividend goes ex on 15 May 2031.", None),
        ("Elm plans a 3-for-1 split. Its quarterly dividend has an ex-date of 9 May 2031.", None),
        (
            "Elm put off its 1-for-9 reverse split, previously set to take effect on 3 May 2031.",
            None,
        ),
        ("Elm's 1-for-9 reverse split is effective at 5:00 p.m. on May 9, 2031.", None),
    ],
)
def test_the_ex_date(text, day):
    assert field(text, "effective_date") == day


@pytest.mark.parametrize(
    ("text", "term", "value"),
    [
        (
            "Oak raises its cash offer for Elm plc from 300p to 330p per share.",
            "offer_price",
            "330",
        ),
        (f"{SPECIAL}Last year's special dividend was 8p.", "special_dividend", "10"),
        ("A special dividend of EUR 0.70 net per share is due.", "special_dividend", None),
        (
            "Regular and special dividends of $1 and $4, respectively, are due.",
            "special_dividend",
            "4",
        ),
        (
            "A final dividend of Rs 24 (including a special dividend of Rs 8).",
            "ordinary_dividend",
            None,
        ),
        ("A 1-for-14 reverse split, from a range of 1-for-10 to 1-for-20.", "old_shares", "14"),
        ("An extra dividend of SEK 8 is paid in two instalments.", "special_dividend", None),
        ("Year | 2031 | 2030\nSpecial dividend | 20p | 15p", "special_dividend", None),
        (
            "A rights issue at SEK 3. Warrants have a subscription price of SEK 4.",
            "subscription_price",
            "3",
        ),
        ("A rights issue. The subscription price is SEK 6 per unit.", "subscription_price", None),
        ("A split by an issue without payment of 2 new shares for each share.", "new_shares", "3"),
        (
            "A 1:10 stock split. The shares will fall from 90 million to 9 million.",
            "old_shares",
            "10",
        ),
    ],
)
def test_a_term(text, term, value):
    assert field(text, "event.type") is not None
    assert field(text, f"event.{term}") == value


@pytest.mark.parametrize(
    "text",
    [
        "Elm plc makes a tender offer to buy back its own shares at 240p per share.",
        "Elm plc has rejected a possible cash offer of 210p per share.",
        "Elm AG places shares at EUR 21, excluding subscription rights.",
        "Elm plc's adviser has changed its name to Ash Limited.",
        "Elm AG will delist its ADSs.",
        "Elm Inc. may consider a reverse stock split.",
        "In 2030 Elm Inc. paid a special dividend of $1.00 per share.",
    ],
)
def test_what_is_no_event_of_the_share(text):
    assert read_notice_text(text).event is None


def test_an_ordinary_dividend_without_an_amount_is_pointed_out():
    reading = read_notice_text("A special dividend of EUR 2 is paid with the regular dividend.")
    assert any("the ordinary dividend" in each.message for each in reading.warnings)


@pytest.mark.parametrize(
    ("text", "company"),
    [
        ('Elm Inc., a Utah corporation (the "Company"), sets a 2-for-1 split.', "Elm Inc."),
        ("Company name:\nSecurity\nThere is a 2-for-1 split.", None),
        ("Our Plans\nOur Plans are for a 2-for-1 split.", None),
    ],
)
def test_the_company(text, company):
    assert field(text, "company") == company


@pytest.mark.parametrize(("ratio", "price"), [("0.98000000", "50"), ("0.99980000", None)])
def test_a_price_without_a_unit_goes_if_the_ratio_shows_another(ratio, price):
    text = f"Elm pays a special dividend of USD 1.\nClosing price: 50\nR-Factor: {ratio}"
    assert field(text, "event.cum_price") == price


@pytest.mark.parametrize(
    "words",
    [
        "EUR 0.85 per share after deduction of 15% withholding tax",
        "EUR 0.85 after tax",
        "more than 20p per share",
        "EUR 2 per share, payable in four equal quarterly payments",
        "EUR 5k",
        "EUR 1.2b",
        "$25 MM",
        "$1.50 per share, payable in Canadian funds, on the NYSE",
        "$1.50 per share in Mexican pesos",
    ],
)
def test_what_is_not_the_gross_amount_for_one_share_on_one_day(words):
    reading = read_notice_text(f"A special dividend of {words}.")
    assert reading.event["special_dividend"] is None
    assert any("the special dividend" in each.message for each in reading.warnings)


@pytest.mark.parametrize("amount", ["$1.50 CAD", "$1.50 (CAD)", "$1.50 Cdn"])
def test_a_dollar_that_is_named_after_the_figure(amount):
    text = f"Elm Inc. (NYSE: ELM) pays a special dividend of {amount} per share."
    assert (field(text, "event.special_dividend"), field(text, "currency")) == ("1.50", "CAD")


@pytest.mark.parametrize(
    "words", ["an annualized $2.00", "an annual rate of $2.00", "$2.00 on an annualised basis"]
)
def test_a_rate_for_the_year_is_no_dividend(words):
    assert field(f"Elm raises its quarterly dividend to {words}.", "ordinary_dividend") is None


def test_a_premium_is_no_offer_price():
    assert field("A cash offer for Elm at a premium of 40p per share.", "event.offer_price") is None


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("A cash offer of $40 in cash plus one contingent value right per share.", "contingent"),
        ("A bonus issue of up to 2 new shares for every 7 held.", "the extra shares"),
        ("A rights issue at an issue price of EUR 1 plus a premium of EUR 9.", "EUR 9"),
    ],
)
def test_terms_that_may_come_to_more_or_less_are_pointed_out(text, warning):
    assert any(warning in each.message for each in read_notice_text(text).warnings)
