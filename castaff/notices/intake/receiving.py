"""From what arrives to drafts, or to the notices that it is a second source for."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.documents.snapshot import digest
from castaff.errors import RefusedError
from castaff.notices.intake.known_shares import known_shares
from castaff.notices.intake.matching import known_event, other_step
from castaff.notices.intake.receipts import Receipt
from castaff.notices.models import LotQuestion, Notice, Source, State
from castaff.readers.containers.copies import disagreements, in_words
from castaff.readers.containers.members import Read, Unread
from castaff.readers.file_names import stored_name
from castaff.readers.messages.two_steps import completed
from castaff.readers.reading import Reading
from castaff.readers.source import read_members
from castaff.rules.errors import Finding
from castaff.rules.policy import LotTreatment

PASTED = "pasted text"

_NO_NOTICE_NEEDED = "An ordinary dividend needs no notice, but it can go on the dividend list."
_NOTHING_TO_CANCEL = (
    "This cancels an event that castaff has no notice for. Cancel the draft if nothing is to be "
    "done."
)


def receive(
    *, user: User | None, files: Iterable[tuple[str, bytes]], always_draft: bool = False
) -> list[Receipt]:
    """Each member of each named file stands alone. With no user it runs on the server's authority.

    An ordinary dividend is no notice, and is not kept unless `always_draft` is set.
    """
    if user:
        user.require(Role.PREPARER)
    known, filing = known_shares(), _Filing(user, always_draft)
    receipts = []
    for name, content in files:
        filed: dict[int, Source | None] = {}
        for member in read_members(stored_name(name) or "unnamed", content, known):
            if isinstance(member, Unread):
                receipts.append(Receipt(member.name, member.outcome, member.cause))
            else:
                receipts.append(filing.file(member, beside=filed.get(id(member.covers))))
                filed[id(member)] = receipts[-1].source
    return receipts


def take_in(*, user: User, name: str, content: bytes) -> Receipt:
    """For a file that is known to be one notice. Raises RefusedError."""
    (receipt,) = receive(user=user, files=[(name, content)])
    if receipt.outcome == "refused":
        raise RefusedError(receipt.message)
    return receipt


@dataclass(frozen=True)
class _Filing:
    user: User | None
    always_draft: bool

    @transaction.atomic
    def file(self, member: Read, beside: Source | None) -> Receipt:
        name, reading = member.name, member.reading
        if source := _earlier_copy(member):
            message = "This very source was read before, so nothing was added."
            return Receipt(name, "repeat", message, reading, source)
        if step := other_step(reading):
            return self._attach(member, step.notice, self._complete(step, member))
        if known := known_event(reading) or (beside and beside.notice):
            return self._attach(member, known, reading)
        if reading.function == "cancellation":
            warnings = [Finding("not_read", _NOTHING_TO_CANCEL), *reading.warnings]
            reading = reading.model_copy(update={"warnings": warnings})
            return self._draft(member, reading, _NOTHING_TO_CANCEL)
        if reading.event is None and reading.ordinary_dividend and not self.always_draft:
            # Nothing is stored, so no later page could show what the reader doubts.
            doubts = (each.message for each in reading.warnings)
            return Receipt(name, "dividend", " ".join([_NO_NOTICE_NEEDED, *doubts]), reading)
        if not reading.is_announcement:
            return self._draft(member, reading, "A new draft, though no event was found in it.")
        return self._draft(member, reading, "A new draft, with terms to confirm.")

    def _draft(self, member: Read, reading: Reading, message: str) -> Receipt:
        source = self._store(member, reading, draft_from(reading, self.user), settled=True)
        return Receipt(member.name, "draft", message, reading, source)

    def _attach(self, member: Read, notice: Notice, reading: Reading) -> Receipt:
        message = "This is about a known event, so it was attached to that notice."
        earlier = notice.sources.last()
        if reading.function == "cancellation":
            message += " It cancels the event."
        elif earlier and (fields := disagreements(earlier.reading, reading)):
            message += f" It differs from {earlier} in: {in_words(fields)}."
        source = self._store(member, reading, notice, settled=False)
        return Receipt(member.name, "attached", message, reading, source)

    def _complete(self, step: Source, member: Read) -> Reading:
        """A draft's form starts from its first source, so that one takes the whole terms too."""
        reading, notice = completed(member.reading, step.reading), step.notice
        locked = Notice.objects.select_for_update(no_key=True).filter(pk=notice.pk)
        if locked.get().state != State.DRAFT:
            if reading.rights and reading.rights.step == "exercise":
                # The date is only borrowed, and must not undo one that staff have set since.
                return reading.model_copy(update={"effective_date": None})
            return reading
        whole = completed(step.reading, member.reading)
        if step.settled and whole != step.reading:
            Source.objects.filter(pk=step.pk).update(proposal=whole.model_dump(mode="json"))
            locked.update(**_listed_as(whole))
            summary = f"Completed the proposed terms from {member.name}"
            trail.record(actor=self.user, action="received", subject=notice, summary=summary)
        return reading

    def _store(self, member: Read, reading: Reading, notice: Notice, *, settled: bool) -> Source:
        source = Source.objects.create(
            notice=notice,
            name=stored_name(member.name),
            content=member.content,
            sha256=digest(member.content),
            event_key=(reading.event_key or "")[:100],
            proposal=reading.model_dump(mode="json"),
            settled=settled,
            added_by=self.user,
        )
        summary = f"{'Read' if settled else 'Attached'} {source.name}"
        trail.record(actor=self.user, action="received", subject=notice, summary=summary)
        return source


def _earlier_copy(member: Read) -> Source | None:
    copies = Source.objects.filter(sha256=digest(member.content))
    if member.reading.function == "cancellation":
        return copies.last()
    return copies.filter(notice__in=Notice.objects.live()).first()


def _listed_as(reading: Reading) -> dict[str, object]:
    return {
        "company": (reading.company or "")[:200],
        "isin": (reading.isin or "")[:12],
        "effective_date": reading.effective_date,
    }


def draft_from(reading: Reading, user: User | None) -> Notice:
    """Just enough for the desk to list it. The form proposes the rest from the source."""
    codes = {warning.code for warning in reading.warnings}
    question = ""
    if "lot_not_stated" in codes:
        question = LotQuestion.LOT
    elif "o_class_not_stated" in codes:
        question = LotQuestion.O_CLASS
    notice = Notice.objects.create(
        **_listed_as(reading),
        new_isin=(reading.new_isin or "")[:12],
        other_name=(reading.other_company or "")[:200],
        number=(reading.number or "")[:40],
        terms={"type": reading.event["type"]} if reading.event else {},
        owner=user,
        lot_question=question,
        lot_treatment=LotTreatment.UNCHANGED if reading.lot_unchanged else "",
    )
    if user:
        notice.contributors.add(user)
    return notice
