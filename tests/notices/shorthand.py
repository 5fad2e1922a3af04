"""Changing a notice's terms, and reading what it warns of and what its documents say."""

from dataclasses import replace

from castaff.demo.script import contract
from castaff.notices.checks.warnings import warnings_on_terms
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Document
from castaff.notices.preparing.confirming import confirm_terms, terms_of
from tests.examples import pdf_text

FUTURE = [contract("AC6", "future", 100)]
OPTION = [contract("AC", "option", 100)]
BONUS = {"type": "bonus_issue", "extra_shares": "1", "held_shares": "1"}
OFFER = {"type": "share_offer", "new_shares": "1", "old_shares": "2"}


def edit(script, **changes):
    signed = script.signed()
    confirm_terms(**signed, terms=replace(terms_of(script.notice), **changes))
    return script


def warned(script):
    return [each.code for each in warnings_on_terms(Inputs(script.signed()["notice"]))]


def newest():
    """The text of the newest document."""
    return pdf_text(Document.objects.first().pdf)
