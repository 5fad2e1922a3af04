"""What the rights of an RHDI are for, and how the message that follows completes it."""

from datetime import date

import pytest

from castaff.readers.messages.two_steps import are_two_steps, completed
from tests.readers.message_forms import (
    OTHER,
    OWN,
    distribution,
    exercise,
    read,
    sequence,
    shares,
    tag,
    terms,
    xml,
    xml_shares,
)


@pytest.mark.parametrize(
    ("follows", "expected"),
    [
        ("EXRI", "rights_issue extra_shares=2 held_shares=1"),
        ("", "rights_issue extra_shares=2 held_shares=1"),
        ("BONU", "bonus_issue"),
        ("SOFF", "demerger"),
        ("SPLF", "split"),
    ],
)
def test_the_event_that_follows_decides_the_type(follows, expected):
    assert terms(read(distribution(follows))) == expected


def test_free_shares_are_counted_through_the_rights():
    reading = read(distribution("BONU", shares(OWN, ":92D::NEWO//1,/40,")))
    assert terms(reading) == "bonus_issue extra_shares=2 held_shares=40"


@pytest.mark.parametrize(
    "text",
    [
        distribution("DVOP"),
        xml(
            "RHDI",
            xml_shares("AddtlQtyForExstgScties", "1", "1"),
            details=tag("FllwngEvtTpInd/Cd", "DVOP"),
            kind="SECU",
        ),
    ],
)
def test_rights_to_an_optional_dividend_are_no_rights_issue(text):
    reading = read(text)
    assert (reading.event, reading.ordinary_dividend.ex_date) == (None, date(2025, 4, 14))


def test_rights_to_anything_else_are_pointed_out():
    reading = read(distribution("BIDS"))
    assert (reading.event, reading.isin) == (None, OWN)
    assert "BIDS (repurchase offer)" in reading.warnings[0].message


@pytest.mark.parametrize(
    "second",
    [
        exercise(),
        exercise(buys=OTHER),
        exercise(isin=OWN),
        exercise(isin="NL0000000016", buys=OTHER, link=sequence("LINK", ":20C::CORP//EV7")),
    ],
    ids=["on the rights", "into a temporary line", "on the share", "by its link"],
)
def test_either_step_completes_the_other(second):
    steps = read(distribution()), read(second)
    for own, other in (steps, steps[::-1]):
        assert are_two_steps(own, other)
        whole = completed(own, other)
        assert terms(whole) == "rights_issue extra_shares=6 held_shares=7 subscription_price=4"
        assert (whole.isin, whole.currency, whole.warnings) == (OWN, "EUR", [])
        assert whole.effective_date == date(2025, 4, 14)
        assert "event.extra_shares" not in whole.origins


def test_the_exercise_of_other_rights_is_another_event():
    assert not are_two_steps(read(distribution()), read(exercise(isin=OTHER)))
    next_year = exercise(isin=OWN).replace("20250502", "20260502")
    assert not are_two_steps(read(distribution()), read(next_year))


@pytest.mark.parametrize(("stated", "codes"), [("4,/2,", []), ("1,/1,", ["conflicting_terms"])])
def test_the_steps_must_agree_on_the_rights_per_share(stated, codes):
    rights = sequence("INTSEC", f":92D::RTUN//{stated}")
    second = exercise().replace(":16R:CADETL", f"{rights}\n:16R:CADETL")
    whole = completed(read(second), read(distribution()))
    assert [each.code for each in whole.warnings] == codes
