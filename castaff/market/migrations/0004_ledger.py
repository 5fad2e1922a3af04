"""The ledger's tables. A migration of `notices` fills them, and the next one here seals them."""

import django.utils.timezone
from django.db import migrations, models
from django.db.models import PROTECT

from castaff.market import fields
from castaff.market.models.series import validate_expiry


def key() -> "tuple[str, models.BigAutoField[int, int]]":
    return "id", models.BigAutoField(
        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
    )


class Migration(migrations.Migration):
    dependencies = [("market", "0003_listings")]
    operations = [
        migrations.RenameField("share", "isin", "listed_isin"),
        migrations.RenameField("share", "name", "listed_name"),
        migrations.AlterField("share", "listed_name", models.CharField("name", max_length=200)),
        migrations.AlterModelOptions("share", {"ordering": ["listed_name"]}),
        migrations.AlterField(
            "contract",
            "lot",
            fields.ExactDecimalField(
                help_text="Of its series, until a notice adjusts them.",
                validators=[fields.validate_positive],
            ),
        ),
        migrations.RemoveConstraint("series", "one_option_per_strike_and_version"),
        migrations.AlterField(
            "series",
            "expiry",
            models.CharField(
                help_text="A month, as 2027-06. For a weekly or daily series a day, as 2027-06-04.",
                max_length=10,
                validators=[validate_expiry],
            ),
        ),
        migrations.AddField(
            "series",
            "lot",
            fields.ExactDecimalField(
                blank=True,
                help_text="Empty: the lot that its contract gives a new series.",
                null=True,
                validators=[fields.validate_positive],
            ),
        ),
        migrations.AddField(
            "series",
            "listed_on",
            models.DateField(
                help_text="The first day on which it is known to have traded.",
                null=True,
                validators=[fields.validate_day],
            ),
        ),
        migrations.AddField(
            "series",
            "origin",
            models.ForeignKey(
                "market.series",
                PROTECT,
                db_index=False,
                editable=False,
                null=True,
                related_name="+",
            ),
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                key(),
                ("notice_id", models.BigIntegerField(db_index=True)),
                ("document_number", models.CharField(max_length=30, unique=True)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("effective_date", models.DateField(null=True)),
                ("method", models.CharField(blank=True, max_length=12)),
                ("share", models.ForeignKey("market.share", PROTECT, related_name="postings")),
                (
                    "other_share",
                    models.ForeignKey("market.share", PROTECT, null=True, related_name="+"),
                ),
                ("left_out", models.JSONField(default=list)),
                (
                    "supersedes",
                    models.OneToOneField(
                        "market.posting", PROTECT, null=True, related_name="superseded_by"
                    ),
                ),
            ],
            options={"ordering": ["id"]},
        ),
        migrations.CreateModel(
            name="ShareEntry",
            fields=[
                key(),
                (
                    "posting",
                    models.ForeignKey("market.posting", PROTECT, related_name="renamings"),
                ),
                ("share", models.ForeignKey("market.share", PROTECT, related_name="entries")),
                ("isin", models.CharField("ISIN", blank=True, db_index=True, max_length=12)),
                ("name", models.CharField(blank=True, max_length=200)),
            ],
            options={"verbose_name_plural": "share entries", "ordering": ["id"]},
        ),
        migrations.CreateModel(
            name="ContractEntry",
            fields=[
                key(),
                (
                    "posting",
                    models.ForeignKey("market.posting", PROTECT, related_name="entries"),
                ),
                ("contract", models.ForeignKey("market.contract", PROTECT, related_name="entries")),
                ("listed", models.BooleanField(null=True)),
                (
                    "listing",
                    models.ForeignKey("market.listing", PROTECT, null=True, related_name="+"),
                ),
                ("ratio", fields.ExactDecimalField(null=True)),
                ("lot", fields.ExactDecimalField(null=True)),
                ("moves_strikes", models.BooleanField(default=False)),
                ("lots", models.JSONField(default=list)),
                ("series", models.TextField(default="[]")),
            ],
            options={
                "verbose_name_plural": "contract entries",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("posting", "contract"), name="one_entry_per_posting"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="EntryComponent",
            fields=[
                key(),
                (
                    "entry",
                    models.ForeignKey("market.contractentry", PROTECT, related_name="package"),
                ),
                ("share", models.ForeignKey("market.share", PROTECT, related_name="+")),
                ("weight", fields.FractionField()),
            ],
            options={"ordering": ["id"]},
        ),
    ]
