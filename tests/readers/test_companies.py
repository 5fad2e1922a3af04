"""When two spellings name one company."""

import pytest

from castaff.readers.companies import same_company
from castaff.readers.notice import read_notice_text


@pytest.mark.parametrize(
    "form", ["N.V.", "BV", "GmbH", "Oy", "LLC", "SA/NV", "AB (publ)", "S.A.B. de C.V.", "LIMITED"]
)
def test_a_legal_form_is_read_with_the_name_and_is_no_part_of_it(form: str) -> None:
    company = read_notice_text(f"Élan Ports {form} announces a 2-for-1 split.").company
    assert company == f"Élan Ports {form}"
    assert same_company(company, "ELAN PORTS")


@pytest.mark.parametrize(
    ("first", "second"), [("Elan", "Elan Holding"), ("Elan", "Elan Ports"), ("AG", "SA"), ("", "")]
)
def test_other_names_are_other_companies(first: str, second: str) -> None:
    assert not same_company(first, second)
