from datetime import date

import pytest

from castaff.readers.dates import to_date


@pytest.mark.parametrize(
    "text",
    [
        *("21 August 2023", "21 augustus 2023", "21 AOÛT 2023", "21st of August, 2023"),
        *("August 21, 2023", "21-Aug-2023", "2023-08-21", "21/08/2023", "08/21/2023"),
    ],
)
def test_one_day_in_many_spellings(text: str) -> None:
    assert to_date(text) == date(2023, 8, 21)


@pytest.mark.parametrize("text", ["03/04/2023", "31 April 2023", "1 May 0023", "May 2023", ""])
def test_an_ambiguous_or_impossible_day_is_not_read(text: str) -> None:
    assert to_date(text) is None


def test_german_month_names() -> None:
    assert (to_date("3 März 2023"), to_date("3 Dez 2023")) == (date(2023, 3, 3), date(2023, 12, 3))
