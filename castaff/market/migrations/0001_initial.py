from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import castaff.market.fields
import castaff.market.models.contracts
import castaff.market.models.policies
import castaff.market.models.series


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Share",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "isin",
                    models.CharField(
                        max_length=12,
                        unique=True,
                        validators=[castaff.market.fields.validate_isin],
                        verbose_name="ISIN",
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "market",
                    models.CharField(
                        choices=castaff.market.fields.market_choices,
                        help_text="Its close is the cum price.",
                        max_length=4,
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        help_text="Such as EUR, or GBX for pence.",
                        max_length=3,
                        validators=[castaff.market.fields.validate_currency],
                        verbose_name="quote unit",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="ClosureDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "market",
                    models.CharField(choices=castaff.market.fields.market_choices, max_length=4),
                ),
                ("date", models.DateField()),
                ("reason", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["-date"],
                "constraints": [
                    models.UniqueConstraint(fields=("market", "date"), name="closed_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=12,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z0-9]{1,12}\\Z",
                                "A contract code is up to 12 capital letters and digits.",
                            )
                        ],
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=castaff.market.models.contracts.kind_choices, max_length=20
                    ),
                ),
                (
                    "market",
                    models.CharField(
                        choices=castaff.market.fields.market_choices,
                        max_length=4,
                        verbose_name="derivatives market",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3,
                        validators=[castaff.market.fields.validate_currency],
                        verbose_name="quote unit",
                    ),
                ),
                (
                    "standard_lot",
                    castaff.market.fields.ExactDecimalField(
                        validators=[castaff.market.fields.validate_positive]
                    ),
                ),
                (
                    "lot",
                    castaff.market.fields.ExactDecimalField(
                        validators=[castaff.market.fields.validate_positive],
                        verbose_name="current lot",
                    ),
                ),
                (
                    "tick",
                    castaff.market.fields.ExactDecimalField(
                        help_text="Adjusted prices are rounded to it. For an option, the step of its strikes.",
                        validators=[castaff.market.fields.validate_positive],
                    ),
                ),
                (
                    "exercise",
                    models.CharField(
                        blank=True,
                        choices=castaff.market.models.contracts.exercise_choices,
                        help_text="For an option's fair value.",
                        max_length=8,
                    ),
                ),
                ("listed", models.BooleanField(default=True)),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="o_classes",
                        to="market.contract",
                        verbose_name="O-class of",
                    ),
                ),
                (
                    "share",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="InterestRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3, validators=[castaff.market.fields.validate_currency]
                    ),
                ),
                ("date", models.DateField(validators=[castaff.market.fields.validate_day])),
                (
                    "days",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(36500),
                        ],
                        verbose_name="term in days",
                    ),
                ),
                (
                    "percent",
                    castaff.market.fields.ExactDecimalField(
                        help_text="A year, compounded continuously.",
                        validators=[
                            django.core.validators.MinValueValidator(-20),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "currency", "days"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("currency", "date", "days"), name="one_rate_per_term"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PolicyVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.SlugField(
                        help_text="Versions of one policy share a name.", max_length=30
                    ),
                ),
                (
                    "valid_from",
                    models.DateField(
                        blank=True,
                        help_text="The first effective date it applies to. Empty: always.",
                        null=True,
                        validators=[castaff.market.fields.validate_day],
                    ),
                ),
                (
                    "ratio_decimals",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(12)],
                        verbose_name="decimals of the ratio",
                    ),
                ),
                (
                    "lot_decimals",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(12)],
                        verbose_name="decimals of a future's lot",
                    ),
                ),
                (
                    "option_lot_decimals",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(12)],
                        verbose_name="decimals of an option's lot",
                    ),
                ),
                (
                    "lot_treatment",
                    models.CharField(
                        choices=castaff.market.models.policies.treatment_choices, max_length=10
                    ),
                ),
                (
                    "cash_threshold",
                    castaff.market.fields.ExactDecimalField(
                        default=Decimal("0.67"),
                        help_text="An offer with a larger part in cash is settled at fair value.",
                        validators=[
                            castaff.market.fields.validate_positive,
                            django.core.validators.MaxValueValidator(1),
                        ],
                    ),
                ),
                (
                    "halves",
                    models.CharField(
                        choices=[("up", "Up, away from zero"), ("even", "To the even digit")],
                        default="up",
                        max_length=4,
                    ),
                ),
            ],
            options={
                "ordering": [
                    "name",
                    models.OrderBy(models.F("valid_from"), descending=True, nulls_last=True),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("name", "valid_from"), name="one_version_per_day"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("valid_from", None)),
                        fields=("name",),
                        name="one_undated_version",
                        violation_error_message="This policy already has a version without a date.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "expiry",
                    models.CharField(
                        help_text="As 2027-06.",
                        max_length=7,
                        validators=[castaff.market.models.series.validate_expiry],
                    ),
                ),
                (
                    "right",
                    models.CharField(
                        blank=True, choices=castaff.market.models.series.right_choices, max_length=4
                    ),
                ),
                (
                    "strike",
                    castaff.market.fields.ExactDecimalField(
                        blank=True, null=True, validators=[castaff.market.fields.validate_positive]
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="Rises with each adjustment, and tells equal strikes apart.",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="series",
                        to="market.contract",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "series",
            },
        ),
        migrations.CreateModel(
            name="Position",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("account", models.CharField(max_length=60)),
                ("quantity", models.BigIntegerField()),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="positions",
                        to="market.series",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SettlementPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "price",
                    castaff.market.fields.ExactDecimalField(
                        blank=True, null=True, validators=[castaff.market.fields.validate_unsigned]
                    ),
                ),
                ("open_interest", models.PositiveBigIntegerField(blank=True, null=True)),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="market.series",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PackageComponent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "weight",
                    castaff.market.fields.FractionField(
                        help_text="Per original share: 1, 0.8 or 1/3.",
                        validators=[castaff.market.fields.validate_positive],
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="package",
                        to="market.contract",
                    ),
                ),
                (
                    "share",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="FormerIdentity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("isin", models.CharField(db_index=True, max_length=12, verbose_name="ISIN")),
                ("name", models.CharField(max_length=200)),
                ("replaced_on", models.DateField()),
                ("notice_id", models.BigIntegerField(db_index=True)),
                (
                    "share",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="former_identities",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "former identities",
                "ordering": ["replaced_on", "id"],
            },
        ),
        migrations.CreateModel(
            name="Dividend",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "ex_date",
                    models.DateField(
                        validators=[castaff.market.fields.validate_day], verbose_name="ex-date"
                    ),
                ),
                (
                    "amount",
                    castaff.market.fields.ExactDecimalField(
                        help_text="Gross, per share.",
                        validators=[castaff.market.fields.validate_positive],
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3, validators=[castaff.market.fields.validate_currency]
                    ),
                ),
                ("special", models.BooleanField(default=False)),
                (
                    "forecast",
                    models.BooleanField(default=False, help_text="Counts for fair value alone."),
                ),
                (
                    "share",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dividends",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "ordering": ["ex_date", "special"],
            },
        ),
        migrations.CreateModel(
            name="ClosingPrice",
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
                    "share",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="closes",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "ordering": ["-date"],
            },
        ),
        migrations.CreateModel(
            name="ContractChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notice_id", models.BigIntegerField(db_index=True)),
                ("document_number", models.CharField(max_length=30)),
                ("effective_date", models.DateField()),
                ("ratio", castaff.market.fields.ExactDecimalField(null=True)),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
                ("series", models.JSONField(default=dict)),
                ("multiple", models.PositiveIntegerField(default=1)),
                ("undone_by", models.CharField(blank=True, max_length=30)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="market.contract",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("undone_by", "")),
                        fields=("contract", "notice_id"),
                        name="notice_applied_once_per_contract",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                condition=models.Q(("strike", None)),
                fields=("contract", "expiry"),
                name="one_future_per_expiry",
                violation_error_message="This contract already has that expiry.",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                fields=("contract", "expiry", "right", "strike", "version"),
                name="one_option_per_strike_and_version",
            ),
        ),
        migrations.AddConstraint(
            model_name="position",
            constraint=models.UniqueConstraint(
                fields=("series", "date", "account"), name="one_position_per_account_and_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="settlementprice",
            constraint=models.UniqueConstraint(
                fields=("series", "date"), name="one_price_per_series_and_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="packagecomponent",
            constraint=models.UniqueConstraint(
                fields=("contract", "share"), name="share_once_per_package"
            ),
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.UniqueConstraint(
                fields=("share", "ex_date", "special"), name="one_dividend_of_a_kind_per_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="closingprice",
            constraint=models.UniqueConstraint(fields=("share", "date"), name="one_close_per_day"),
        ),
    ]
