"""Triggers with which the database itself refuses to change or delete a row.

Migrations use this, so what it generates must not change. SQLite rebuilds a table for most
alterations and drops its triggers then: such a migration must end with `append_only` again.
"""

from typing import Any

from django.db import migrations

_REFUSE = """CREATE OR REPLACE FUNCTION castaff_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
END $$"""


def append_only(table: str, when: str = "TRUE") -> migrations.RunPython:
    """`when` limits it to some rows, as SQL on OLD."""

    def remove(apps: Any, editor: Any) -> None:
        on = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        for act in ("update", "delete", "truncate"):
            editor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{act}{on}")

    def add(apps: Any, editor: Any) -> None:
        remove(apps, editor)
        body = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        if editor.connection.vendor == "postgresql":
            body = "EXECUTE FUNCTION castaff_refuse()"
            editor.execute(_REFUSE, params=None)
            editor.execute(f"CREATE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} {body}")
        for act in ("update", "delete"):
            each_row = f"BEFORE {act} ON {table} FOR EACH ROW WHEN ({when})"
            editor.execute(f"CREATE TRIGGER {table}_no_{act} {each_row} {body}")

    return migrations.RunPython(add, remove)
