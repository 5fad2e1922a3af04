"""Five notices of Euronext, in its wording and in ours."""

import html
import re
import textwrap
from datetime import date
from decimal import Decimal

import pytest
from weasyprint import HTML

from castaff.readers.notice import read_notice_text
from castaff.readers.reading import Reading
from tests.readers.any_file import read_source, unconfined
from tests.readers.five_notices import folder_of

WARNINGS = {
    "aviva": ["lot_not_stated"],
    "bankia": [],
    "gsk": ["o_class_not_stated"],
    "rio-tinto": ["foreign_contract"],
    "volvo": ["o_class_not_stated"],
}

in_both_wordings = pytest.mark.parametrize("wording", ["retold", "published"])


def read(name: str, wording: str = "published") -> Reading:
    return read_source((folder_of(wording) / f"{name}.txt").read_bytes())


def runs_of_eight_words(wording: str) -> set[tuple[str, ...]]:
    text = " ".join(read(name, wording).text for name in WARNINGS)
    words = re.findall(r"\w+(?:[.,]\d+)*", text.lower())
    return {tuple(words[start : start + 8]) for start in range(len(words) - 7)}


def test_our_wording_is_our_own() -> None:
    assert not runs_of_eight_words("retold") & runs_of_eight_words("published")


@pytest.mark.parametrize("name", WARNINGS)
def test_our_wording_gives_the_same_facts(name: str) -> None:
    ours, theirs = read(name, "retold").to_json(), read(name).to_json()
    in_words = {"conditions", "reference", "warnings"}
    facts = ours.keys() - in_words
    assert {key: ours[key] for key in facts} == {key: theirs[key] for key in facts}


@in_both_wordings
@pytest.mark.parametrize(("name", "codes"), WARNINGS.items())
def test_only_what_is_odd_is_warned_of(name: str, codes: list[str], wording: str) -> None:
    assert [warning.code for warning in read(name, wording).warnings] == codes


@in_both_wordings
@pytest.mark.parametrize("name", WARNINGS)
def test_every_value_has_an_origin(name: str, wording: str) -> None:
    reading = read(name, wording)
    given = {key for key, value in reading.to_json().items() if value}
    given |= {f"event.{term}" for term, value in (reading.event or {}).items() if value}
    given |= {f"contracts.{contract.code}" for contract in reading.contracts}
    assert given - {"event", "contracts", "function", "warnings"} <= reading.origins.keys()


@in_both_wordings
@pytest.mark.parametrize("name", WARNINGS)
@pytest.mark.parametrize(("width", "line_end"), [(38, "\n"), (75, "\r\n\r\n")])
def test_wrapping_changes_nothing(name: str, width: int, line_end: str, wording: str) -> None:
    reading = read(name, wording)
    lines = reading.text.splitlines()
    respaced = line_end.join(part for line in lines for part in textwrap.wrap(line, width))
    assert read_notice_text(respaced).to_json() == reading.to_json()


@pytest.mark.parametrize("name", WARNINGS)
@pytest.mark.parametrize("alignment", ["top", "middle"])
@pytest.mark.parametrize("label_width", ["5em", "11em"])
@unconfined
def test_printing_in_two_columns_changes_nothing(
    name: str, alignment: str, label_width: str
) -> None:
    reading = read(name)
    labels = (
        "Issue Date|Effective Date|Contracts|Company|ISIN|Corporate action|Reference|Conditions"
        "|Details|Adjustments"
    )
    top, *fields = re.split(rf"(?m)^((?:{labels}):)", html.escape(reading.text))
    rows = "".join(
        f"<tr><td style='width: {label_width}; padding-right: 2em'>{label}<td>{value.strip()}"
        for label, value in zip(fields[::2], fields[1::2], strict=True)
    )
    style = f"body {{white-space: pre-line; font-size: 10pt}} td {{vertical-align: {alignment}}}"
    printed = HTML(string=f"<style>{style}</style>{top}<table>{rows}</table>").write_pdf()
    assert read_source(printed).to_json() == reading.to_json()


@in_both_wordings
def test_a_package_is_read_with_its_other_component(wording: str) -> None:
    gsk = read("gsk", wording)
    assert (gsk.other_company, gsk.package_weight) == ("Haleon Plc", Decimal(1))
    assert (gsk.earlier_notice, gsk.open_interest_date) == ("CA220708DE1", date(2022, 7, 15))


@in_both_wordings
def test_a_merger_is_read_with_its_bidder_and_condition(wording: str) -> None:
    bankia = read("bankia", wording)
    assert (bankia.other_company, len(bankia.conditions)) == ("CaixaBank", 1)
    assert "ratio" not in bankia.conditions[0]
    assert (bankia.share_market, bankia.orders_from) == (None, None)
