"""Writing and reading the trail."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Model, QuerySet

from castaff.accounts.models import User
from castaff.audit.models import Entry
from castaff.rules.numbers import fraction_text

SYSTEM = "castaff"


class Change(NamedTuple):
    field: str
    before: str
    after: str


def as_text(value: object) -> str:
    """A value as the trail keeps it. Equal numbers give equal text."""
    if isinstance(value, Decimal | Fraction):
        return fraction_text(Fraction(value))
    if isinstance(value, dict):
        return ", ".join(f"{key} {each}" for key, each in sorted(value.items()))
    if isinstance(value, list):
        return ", ".join(value)
    return "" if value is None else str(value)


def changes_between(before: Mapping[str, str], after: Mapping[str, str]) -> list[Change]:
    return [
        Change(field, before.get(field, ""), after.get(field, ""))
        for field in {**before, **after}
        if before.get(field, "") != after.get(field, "")
    ]


def record(
    *, actor: User | None, action: str, subject: Model, summary: str, changes: Iterable[Change] = ()
) -> Entry:
    """Call it inside the transaction that makes the change. No actor means the product itself."""
    return Entry.objects.create(
        actor=actor,
        actor_name=str(actor or SYSTEM),
        action=action,
        subject_type=str(subject._meta.model_name),
        subject_id=subject.pk,
        subject_name=str(subject),
        summary=summary,
        changes=list(changes),
    )


def history_of(subject: Model) -> QuerySet[Entry]:
    """Newest first."""
    return Entry.objects.filter(subject_type=subject._meta.model_name, subject_id=subject.pk)
