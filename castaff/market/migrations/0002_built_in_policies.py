"""The built-in policies. They are spelt out, since a migration must not change with the code."""

from datetime import date
from typing import Any

from django.db import migrations

FIELDS = (
    "name",
    "valid_from",
    "ratio_decimals",
    "lot_decimals",
    "option_lot_decimals",
    "lot_treatment",
)
VERSIONS = [
    ("euronext", None, 8, 0, 0, "split"),
    ("eurex", None, 8, 4, 4, "in_place"),
    ("eurex", date(2025, 11, 14), 8, 4, 0, "in_place"),
    ("ice", None, 5, 0, 0, "in_place"),
]


def add_policies(apps: Any, schema_editor: Any) -> None:
    versions = apps.get_model("market", "PolicyVersion").objects
    for version in VERSIONS:
        versions.create(**dict(zip(FIELDS, version, strict=True)))


class Migration(migrations.Migration):
    dependencies = [("market", "0001_initial")]
    operations = [migrations.RunPython(add_policies, migrations.RunPython.noop)]
