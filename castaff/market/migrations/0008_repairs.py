import django.db.models.deletion
from django.db import migrations, models

from castaff.audit.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0007_code_spans"),
    ]

    operations = [
        migrations.CreateModel(
            name="RepairEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("model", models.CharField(max_length=20)),
                ("row_id", models.BigIntegerField()),
                ("field", models.CharField(max_length=30)),
                ("summary", models.TextField()),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.contract",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="repairs",
                        to="market.posting",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "repair entries",
                "ordering": ["id"],
            },
        ),
        append_only("market_repairentry"),
    ]
