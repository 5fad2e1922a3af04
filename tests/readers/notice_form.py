"""One invented notice, whose fields a test can change."""

from castaff.readers.notice import read_notice_text
from castaff.readers.reading import Reading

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
