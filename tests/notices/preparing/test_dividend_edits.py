from dataclasses import replace

import pytest

from castaff.market.data.declarations import Declaration
from castaff.notices.preparing import dividend_edits
from castaff.rules.money import Money
from tests.examples import ACME, CUM_DATE, announced, share_of, text_of
from tests.web.posting import submit


@pytest.mark.parametrize("slip", [{"reason": ""}, {"reason": "Moved", "ex_date": "soon"}])
def test_a_slip_does_not_hide_that_the_dividend_changed_meanwhile(signed_in, preparer, slip):
    """The page comes back with the new revision, so the next click would restore the old amount."""
    announced(preparer)
    declared = Declaration(share=share_of(ACME), ex_date=CUM_DATE, amount=Money.parse("EUR 1"))
    dividend, client = dividend_edits.declare(declared, user=preparer).dividend, signed_in(preparer)
    page = client.get(dividend.get_absolute_url())
    dividend_edits.declare(replace(declared, amount=Money.parse("EUR 1.5")), user=preparer)
    assert "changed after the page was loaded" in text_of(submit(client, page, "amount", slip))
