"""From a source to a draft."""

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.documents.snapshot import digest
from castaff.notices.models import LotQuestion, Notice, Source
from castaff.readers.reading import Reading
from castaff.readers.source import read_source


def take_in(*, user: User, name: str, content: bytes) -> Notice:
    """Read a source into a draft for staff to confirm. Raises ReadError."""
    user.require(Role.PREPARER)
    reading = read_source(content)
    with transaction.atomic():
        notice = _draft(reading)
        notice.contributors.add(user)
        Source.objects.create(
            notice=notice,
            name=name[-255:],
            content=content,
            sha256=digest(content),
            proposal=reading.model_dump(mode="json"),
            added_by=user,
        )
        trail.record(actor=user, action="received", subject=notice, summary=f"Read {name}")
    return notice


def _draft(reading: Reading) -> Notice:
    """Just enough for the desk to list it. The form proposes the rest from the source."""
    codes = {warning.code for warning in reading.warnings}
    question = ""
    if "lot_not_stated" in codes:
        question = LotQuestion.LOT
    elif "o_class_not_stated" in codes:
        question = LotQuestion.O_CLASS
    return Notice.objects.create(
        company=(reading.company or "")[:200],
        isin=(reading.isin or "")[:12],
        number=(reading.number or "")[:40],
        effective_date=reading.effective_date,
        terms={"type": reading.event["type"]} if reading.event else {},
        lot_question=question,
    )
