"""The base of every admin page: changes are audited, and overtaken submissions are voided."""

from collections.abc import Iterable
from functools import partial
from typing import Any, TypeVar

from django.contrib import admin
from django.db import connection, transaction
from django.db.models import Model, QuerySet
from django.utils.text import capfirst

from castaff.audit import trail
from castaff.documents.snapshot import digest
from castaff.market.book.amending import Row
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.inputs.resting import documents_on

M = TypeVar("M", bound=Model)


def is_bound(row: Row | None) -> bool:
    """Whether an issued document rests on it, so that only an approved repair may change it."""
    return row is not None and row.pk is not None and documents_on([row]).exists()


class AuditedAdmin(admin.ModelAdmin[M]):
    secret_fields: tuple[str, ...] = ()
    """The trail shows that these changed, but not to what."""
    audited_relations: tuple[str, ...] = ()

    def describe(self, row: M) -> dict[str, str]:
        values = {}
        for field in row._meta.concrete_fields:
            value = getattr(row, field.name)
            if field.name in self.secret_fields and value:
                value = f"digest {digest(value if isinstance(value, str) else bytes(value))[:8]}"
            if not field.primary_key:
                values[str(capfirst(field.verbose_name))] = trail.as_text(
                    value if value != b"" else ""
                )
        for name in self.audited_relations:
            values[name.capitalize()] = "; ".join(sorted(map(str, getattr(row, name).all())))
        return values

    def get_object(self, request: Any, object_id: str, from_field: str | None = None) -> M | None:
        if request.method == "POST" and object_id.isdecimal() and connection.in_atomic_block:
            # An issuing job may be changing this row. Wait for it, and edit what it leaves.
            list(self.model._default_manager.filter(pk=object_id).select_for_update(no_key=True))
        return super().get_object(request, object_id, from_field)

    def save_model(self, request: Any, obj: M, form: Any, change: bool) -> None:
        form.before = self.describe(self.model._default_manager.get(pk=obj.pk)) if change else {}
        super().save_model(request, obj, form, change)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        row = self.model._default_manager.get(pk=form.instance.pk)
        if changes := trail.changes_between(form.before, self.describe(row)):
            self._record(request, row, "changed" if change else "added", changes)

    def delete_model(self, request: Any, obj: M) -> None:
        self._record(request, obj, "deleted", trail.changes_between(self.describe(obj), {}))
        super().delete_model(request, obj)

    @transaction.atomic
    def delete_queryset(self, request: Any, queryset: QuerySet[M]) -> None:
        for row in queryset:
            self.delete_model(request, row)

    def _record(self, request: Any, row: M, action: str, changes: Iterable[trail.Change]) -> None:
        summary = f"{action.capitalize()} in the admin console"
        trail.record(
            actor=request.user, action=action, subject=row, summary=summary, changes=changes
        )
        transaction.on_commit(partial(self.recheck, row))
        transaction.on_commit(void_stale_submissions)

    def recheck(self, row: M) -> None:
        """Look for late facts, if a change of such a row can bring any."""
