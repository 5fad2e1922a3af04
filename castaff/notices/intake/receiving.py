"""From a source to a draft, or to the notice that it is a second source for."""

from dataclasses import dataclass
from typing import Literal

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.documents.snapshot import digest
from castaff.errors import RefusedError
from castaff.notices.intake.matching import known_event
from castaff.notices.models import LotQuestion, Notice, Source
from castaff.readers.names import stored_name
from castaff.readers.reading import Reading
from castaff.readers.source import read_source
from castaff.rules.policy import LotTreatment


@dataclass(frozen=True)
class Receipt:
    outcome: Literal["draft", "attached", "repeat", "dividend"]
    reading: Reading
    source: Source | None = None


def take_in(*, user: User, name: str, content: bytes) -> Receipt:
    """Raises ReadError or RefusedError. An ordinary dividend is no notice, and is not kept."""
    user.require(Role.PREPARER)
    reading, sha256 = read_source(content), digest(content)
    with transaction.atomic():
        earlier = Source.objects.filter(sha256=sha256, notice__in=Notice.objects.live())
        if source := earlier.first():
            return Receipt("repeat", reading, source)
        known = known_event(reading)
        if known is None and reading.function == "cancellation":
            raise RefusedError("This cancels an event that castaff has no notice for.")
        if known is None and reading.event is None and reading.ordinary_dividend:
            return Receipt("dividend", reading)
        source = Source.objects.create(
            notice=known or draft_from(reading, user),
            name=stored_name(name),
            content=content,
            sha256=sha256,
            event_key=(reading.event_key or "")[:100],
            proposal=reading.model_dump(mode="json"),
            settled=known is None,
            added_by=user,
        )
        summary = f"{'Attached' if known else 'Read'} {source.name}"
        trail.record(actor=user, action="received", subject=source.notice, summary=summary)
    return Receipt("attached" if known else "draft", reading, source)


def draft_from(reading: Reading, user: User) -> Notice:
    """Just enough for the desk to list it. The form proposes the rest from the source."""
    codes = {warning.code for warning in reading.warnings}
    question = ""
    if "lot_not_stated" in codes:
        question = LotQuestion.LOT
    elif "o_class_not_stated" in codes:
        question = LotQuestion.O_CLASS
    notice = Notice.objects.create(
        company=(reading.company or "")[:200],
        isin=(reading.isin or "")[:12],
        new_isin=(reading.new_isin or "")[:12],
        other_name=(reading.other_company or "")[:200],
        number=(reading.number or "")[:40],
        effective_date=reading.effective_date,
        terms={"type": reading.event["type"]} if reading.event else {},
        owner=user,
        lot_question=question,
        lot_treatment=LotTreatment.UNCHANGED if reading.lot_unchanged else "",
    )
    notice.contributors.add(user)
    return notice
