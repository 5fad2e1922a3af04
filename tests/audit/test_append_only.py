import pytest
from django.db import IntegrityError, connection, transaction

from castaff.audit.models import Entry
from castaff.market.models import ContractEntry, Posting, ShareEntry
from castaff.notices.models import Calculation, Document, Submission
from tests.examples import NEW_ISIN, in_review


@pytest.mark.parametrize(
    ("model", "column"),
    [
        *[(Entry, "summary"), (Calculation, "result"), (Document, "number"), (Submission, "note")],
        *[(Posting, "method"), (ContractEntry, "series"), (ShareEntry, "name")],
    ],
)
def test_the_database_refuses_every_way_of_rewriting(preparer, approver, model, column):
    in_review(preparer, new_isin=NEW_ISIN).approve(approver)
    table, row = model._meta.db_table, model._base_manager.first()
    wipe = f"TRUNCATE {table} CASCADE"
    if connection.vendor == "sqlite":
        wipe = f"REPLACE INTO {table} SELECT * FROM {table}"
    else:
        connection.check_constraints()
    for act in (
        lambda: model.objects.update(**{column: "other"}),
        row.save,
        lambda: connection.cursor().execute(f"DELETE FROM {table}"),
        lambda: connection.cursor().execute(wipe),
    ):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            act()


def test_a_queryset_cannot_delete_the_trail(preparer):
    in_review(preparer)
    with pytest.raises(IntegrityError, match="append-only"):
        Entry.objects.all().delete()


def test_the_database_refuses_an_approval_by_the_submitter(preparer):
    in_review(preparer)
    with pytest.raises(IntegrityError, match="approved_by_a_second_person"):
        Submission.objects.update(verdict="approved", decided_by=preparer)
