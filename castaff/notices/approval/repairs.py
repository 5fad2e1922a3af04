"""Changing the terms with which something was listed."""

from itertools import groupby

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.market.book import amending
from castaff.market.book.amending import Amendment, Row
from castaff.market.models import Contract, Share
from castaff.notices.models import Notice

_ON_NOTICES = {"listed_isin": "isin", "listed_name": "company"}


def contracts_reached(row: Row) -> list[int]:
    """Those that an amendment of the row can change."""
    if contract := amending.contract_of(row):
        return [contract.pk, *contract.o_classes.values_list("pk", flat=True)]
    on_share = Contract.objects.filter(listing__share=amending.share_of(row))
    return list(on_share.values_list("pk", flat=True))


def carry_out(amendments: list[Amendment], *, user: User | None, summary: str) -> None:
    amending.carry_out(amendments)
    for row, own in groupby(amendments, lambda each: each.row):
        changes = [each.change for each in own]
        trail.record(actor=user, action="changed", subject=row, summary=summary, changes=changes)
    # A notice has a copy of both, and would otherwise list the share again when it is next saved.
    for each in (each for each in amendments if isinstance(each.row, Share)):
        name = _ON_NOTICES[each.name]
        alike = Notice.objects.filter(share=each.row.pk, **{name: getattr(each.row, each.name)})
        alike.update(**{name: each.value})
