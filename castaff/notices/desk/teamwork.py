"""Working together on a notice. Neither act changes its terms, so neither bars an approver."""

from django.db import transaction

from castaff.accounts.models import STAFF, User
from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.notices.models import Notice


def comment(notice: Notice, *, user: User, text: str) -> None:
    user.require(*STAFF)
    if not text.strip():
        raise RefusedError("Write a comment first.", field="text")
    trail.record(actor=user, action="comment", subject=notice, summary=text)


@transaction.atomic
def assign(notice: Notice, *, user: User, owner: User | None) -> None:
    user.require(*STAFF)
    if Notice.objects.filter(pk=notice.pk).exclude(owner=owner).update(owner=owner):
        summary = f"Made {owner} the owner" if owner else "Removed the owner"
        trail.record(actor=user, action="assigned", subject=notice, summary=summary)
