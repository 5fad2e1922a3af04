from typing import Any

from django.db import migrations

HAS_LZ4 = """
SELECT 'lz4' = ANY(enumvals) FROM pg_settings WHERE name = 'default_toast_compression'
"""


def use_lz4(apps: Any, schema_editor: Any) -> None:
    """With PostgreSQL's own method, storing a large calculation takes twice as long."""
    if schema_editor.connection.vendor != "postgresql":
        return
    with schema_editor.connection.cursor() as cursor:
        if cursor.execute(HAS_LZ4).fetchone() == (True,):
            cursor.execute(
                "ALTER TABLE notices_calculation "
                "ALTER snapshot SET COMPRESSION lz4, ALTER result SET COMPRESSION lz4"
            )


class Migration(migrations.Migration):
    dependencies = [("notices", "0017_submit_orders")]

    operations = [migrations.RunPython(use_lz4, migrations.RunPython.noop)]
