"""One invented company, with a special dividend at each stage of its life."""

import html
import re
from dataclasses import replace
from datetime import date

from castaff.demo.fictional_events import share
from castaff.demo.script import Script, contract
from castaff.market.book.catalogue import profiles
from castaff.market.book.reading import Book
from castaff.market.models import Contract
from castaff.notices.approval import retracting
from castaff.notices.checks.readiness import checklist
from castaff.notices.inputs.current import Inputs
from castaff.notices.preparing.confirming import confirm_terms, terms_of
from tests.layout import opened

ACME = share(101, "Acme")
OTHER = share(102, "Other Holdings")
NEW_ISIN = share(103, "").isin
EFFECTIVE = date(2040, 6, 12)  # a Tuesday
CUM_DATE = date(2040, 6, 11)
DIVIDEND = {"type": "special_dividend", "special_dividend": "2", "ordinary_dividend": "1"}
FUTURES = [contract("AC6", "future", 100), contract("AC8", "dividend_future", 10_000)]
PRICES = {"AC6 2040-09": "50.10", "AC8 2040-12": "1.50", "AC8 2041-12": "1.60"}


def split(new, old=1):
    return {"type": "split", "new_shares": str(new), "old_shares": str(old)}


def announced(preparer, event=DIVIDEND, day=EFFECTIVE, company=ACME, **more):
    return Script.announce(preparer, company, event, day, **{"contracts": FUTURES} | more)


def ready(preparer, **more):
    """The ratio is (51 − 1 − 2) / (51 − 1) = 0.96, so the lots become 104 and 10,417."""
    return announced(preparer, **more).prices(PRICES).ratio(cum_price="51")


def in_review(preparer, **more):
    return ready(preparer, **more).calculate().submit()


def pdf_text(content):
    pages = opened(content)
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())


def text_of(response):
    """What a person reads on a page."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.content.decode())).split())


def listed(code):
    """The newest contract with a code."""
    return Contract.objects.filter(code=code).latest("pk")


def terms(code, day=date.max):
    return Book().terms(listed(code), day)


def lots(day=date.max):
    """That of each listed contract, by code."""
    found = profiles(Contract.objects.all(), day)
    return {each.contract.code: each.lot for each in found if each.terms.listed}


def series(code, day=EFFECTIVE, priced_on=None):
    return Book().series(listed(code), day, priced_on=priced_on)


def share_of(company):
    return Book().share_with(company.isin)


def issued(script, approver):
    return script.calculate().submit().approve(approver)


def reverse(script, approver):
    retracting.request_reversal(**script.signed(), reason="It did not happen")
    return script.approve(approver)


def correct(script, **changes):
    """Start a correction, with these changes to the terms."""
    retracting.start_correction(**script.signed(), reason="It was wrong")
    signed = script.signed()
    confirm_terms(**signed, terms=replace(terms_of(script.notice), **changes))
    return script


def blockers(script):
    return " ".join(each.blocker for each in checklist(Inputs(script.signed()["notice"]))).strip()
