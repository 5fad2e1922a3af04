"""Taking a notice's changes back. Stored terms are restored; no inverse ratio is ever applied."""

from django.db.models import Min

from castaff.market.book.posting import Versions, save_strikes
from castaff.market.book.terms import Terms
from castaff.market.models import ContractChange, FormerIdentity


def built_upon(notice_id: int) -> str:
    """Why a notice cannot be undone, or nothing."""
    in_force = ContractChange.objects.in_force()
    own = in_force.filter(notice_id=notice_id)
    first = own.aggregate(first=Min("pk"))["first"]
    later = in_force.filter(contract__in=own.values("contract"), pk__gt=first or 0)
    if change := later.exclude(notice_id=notice_id).defer("series").last():
        return (
            f"{change.document_number} has since adjusted {change.contract}, starting from this "
            "notice's results. Reverse that notice first, and enter it again afterwards."
        )
    renamed = FormerIdentity.objects.filter(notice_id=notice_id).first()
    if renamed and (again := renamed.share.former_identities.filter(pk__gt=renamed.pk).last()):
        return f"Notice {again.notice_id} has since renamed the share. Reverse that notice first."
    return ""


def contracts_changed_by(notice_id: int) -> list[int]:
    own = ContractChange.objects.in_force().filter(notice_id=notice_id)
    return list(own.values_list("contract", flat=True))


def undo(notice_id: int, document_number: str) -> None:
    """The caller holds the transaction and the locks, and has asked `built_upon`."""
    for change in ContractChange.objects.in_force().filter(notice_id=notice_id).order_by("-pk"):
        _restore_strikes(change)
        Terms.parse(change.before).write_to(change.contract)
        change.undone_by = document_number
        change.save(update_fields=["undone_by"])
    for former in FormerIdentity.objects.filter(notice_id=notice_id):
        share = former.share
        share.isin, share.name = former.isin, former.name
        share.save()
        former.delete()


def _restore_strikes(change: ContractChange) -> None:
    if not (before := change.strikes_before):
        return
    listed = list(change.contract.series.all())
    restored = [series for series in listed if series.pk in before]
    for series in restored:
        series.strike, series.version = before[series.pk]
    # A series listed since may hold the very strike and version that an old one gets back.
    taken = {(each.expiry, each.right, each.strike, each.version) for each in restored}
    in_the_way = [
        each
        for each in listed
        if each.pk not in before and (each.expiry, each.right, each.strike, each.version) in taken
    ]
    versions = Versions(change.contract)
    for series in in_the_way:
        series.version = versions.next_for(series)
    save_strikes(in_the_way)
    save_strikes(restored)
