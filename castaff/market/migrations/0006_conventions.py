import django.db.models.deletion
from django.db import migrations, models

import castaff.market.fields
import castaff.market.models.contracts


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0005_seal_ledger"),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="dividend_cycle",
            field=models.CharField(
                blank=True, choices=castaff.market.models.contracts.cycle_choices, max_length=20
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="expiry_rule",
            field=models.CharField(
                blank=True,
                choices=castaff.market.models.contracts.expiry_rule_choices,
                max_length=20,
                verbose_name="last trading day of a month",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="settlement_basis",
            field=models.CharField(
                blank=True, choices=castaff.market.models.contracts.basis_choices, max_length=20
            ),
        ),
        migrations.CreateModel(
            name="OpeningPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(validators=[castaff.market.fields.validate_day])),
                (
                    "price",
                    castaff.market.fields.ExactDecimalField(
                        validators=[castaff.market.fields.validate_positive]
                    ),
                ),
                (
                    "listing",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="openings",
                        to="market.listing",
                    ),
                ),
            ],
            options={
                "ordering": ["-date"],
                "constraints": [
                    models.UniqueConstraint(fields=("listing", "date"), name="one_open_per_day")
                ],
            },
        ),
    ]
