"""A share's market and quote unit become its first listing."""

from typing import Any

import django.db.models.deletion
from django.db import migrations, models

import castaff.market.fields


def list_shares(apps: Any, editor: Any) -> None:
    listings = apps.get_model("market", "Listing").objects
    listings.bulk_create(
        listings.model(share=share, market=share.market, currency=share.currency)
        for share in apps.get_model("market", "Share").objects.order_by("pk")
    )
    own = listings.filter(share=models.OuterRef("share")).values("pk")
    for name in ("Contract", "ClosingPrice"):
        apps.get_model("market", name).objects.update(listing=models.Subquery(own))
    # PostgreSQL alters no table whose foreign keys still wait to be checked.
    editor.connection.check_constraints()


def listing_key(related_name: str, **more: Any) -> Any:
    protect = django.db.models.deletion.PROTECT
    return models.ForeignKey("market.listing", protect, related_name=related_name, **more)


class Migration(migrations.Migration):
    dependencies = [("market", "0002_built_in_policies"), ("notices", "0002_append_only")]
    operations = [
        migrations.CreateModel(
            name="Listing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "share",
                    models.ForeignKey(
                        "market.share", django.db.models.deletion.CASCADE, related_name="listings"
                    ),
                ),
                (
                    "market",
                    models.CharField(choices=castaff.market.fields.market_choices, max_length=4),
                ),
                (
                    "currency",
                    models.CharField(
                        "quote unit",
                        help_text="Such as EUR, or GBX for pence.",
                        max_length=3,
                        validators=[castaff.market.fields.validate_currency],
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("share", "market", "currency"),
                        name="listed_once",
                        violation_error_message="The share has this listing already.",
                    )
                ],
            },
        ),
        migrations.AddField("contract", "listing", listing_key("contracts", null=True)),
        migrations.AddField("closingprice", "listing", listing_key("closes", null=True)),
        migrations.RunPython(list_shares),
        migrations.RemoveConstraint("closingprice", "one_close_per_day"),
        migrations.RemoveField("closingprice", "share"),
        migrations.RemoveField("contract", "share"),
        migrations.RemoveField("share", "market"),
        migrations.RemoveField("share", "currency"),
        migrations.AlterField(
            "contract",
            "listing",
            listing_key(
                "contracts",
                help_text="The share, and the market on whose price the contract settles.",
            ),
        ),
        migrations.AlterField("closingprice", "listing", listing_key("closes")),
        migrations.AddConstraint(
            "closingprice",
            models.UniqueConstraint(fields=("listing", "date"), name="one_close_per_day"),
        ),
    ]
