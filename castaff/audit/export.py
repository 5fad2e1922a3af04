"""The trail as rows for a spreadsheet."""

from collections.abc import Iterator

from django.db.models import QuerySet

from castaff.audit.models import Entry

HEADING = (
    "entry",
    "at",
    "who",
    "action",
    "subject_type",
    "subject_id",
    "subject",
    "summary",
    "changes",
)


def rows(entries: QuerySet[Entry]) -> Iterator[tuple[str | int, ...]]:
    for entry in entries.iterator():
        changes = "\n".join(
            f"{field}: {before} → {after}" for field, before, after in entry.changes
        )
        yield (
            *(entry.pk, entry.at.isoformat(), entry.actor_name, entry.action),
            *(entry.subject_type, entry.subject_id, entry.subject_name, entry.summary, changes),
        )
