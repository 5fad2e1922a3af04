"""Which market a notice names."""

import pytest

from tests.readers.notice_form import read


@pytest.mark.parametrize(
    ("words", "mic"),
    [
        ("the New York Stock Exchange", "XNYS"),
        ("Nasdaq New York", "XNAS"),
        ("the Nasdaq Global Select Market", "XNAS"),
        ("Nasdaq Stockholm", "XSTO"),
        ("Nasdaq OMX Helsinki", "XHEL"),
        ("Nasdaq", None),
        ("the Frankfurt Stock Exchange", "XETR"),
        ("the National Stock Exchange of India", "XNSE"),
        ("BSE Limited", "XBOM"),
        ("the Mumbai exchange", None),
        ("the Toronto Stock Exchange", "XTSE"),
        ("the JSE", "XJSE"),
        ("the ASX", "XASX"),
        ("the LSE or on the JSE", None),
    ],
)
def test_the_market_of_the_cum_price(words: str, mic: str | None) -> None:
    assert read(clause=f"Cum event price: the closing price on {words}.").share_market == mic


@pytest.mark.parametrize(
    ("words", "mic"),
    [
        ("the London Stock Exchange's official close", "XLON"),
        ("Nasdaq Stockholm’s closing price", "XSTO"),
        ("the Xetra closing price", "XETR"),
        ("the official closes of the London Stock Exchange on that day", "XLON"),
        ("the closing price published by Euronext Brussels", "XBRU"),
        ("the closing price of Zurich on that day", None),
        ("the closing price of the London Stock Exchange Group share", None),
        ("Deutsche Börse's closing price", None),
    ],
)
def test_a_market_may_own_its_close_and_a_company_is_no_market(words: str, mic: str | None) -> None:
    assert read(clause=f"For the cum price we take {words}.").share_market == mic
