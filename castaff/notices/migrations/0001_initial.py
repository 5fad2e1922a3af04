import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import castaff.market.fields
import castaff.market.models.policies


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("jobs", "0001_initial"),
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("announced", "Announced"),
                            ("in_review", "In review"),
                            ("approved", "Approved"),
                            ("final", "Final"),
                            ("cancelled", "Cancelled"),
                            ("reversed", "Reversed"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("company", models.CharField(blank=True, max_length=200)),
                ("isin", models.CharField(blank=True, max_length=12, verbose_name="ISIN")),
                ("new_isin", models.CharField(blank=True, max_length=12, verbose_name="new ISIN")),
                (
                    "other_name",
                    models.CharField(blank=True, max_length=200, verbose_name="other company"),
                ),
                (
                    "number",
                    models.CharField(blank=True, max_length=40, verbose_name="notice number"),
                ),
                (
                    "market",
                    models.CharField(
                        blank=True, choices=castaff.market.fields.market_choices, max_length=4
                    ),
                ),
                ("issue_date", models.DateField(null=True)),
                ("effective_date", models.DateField(db_index=True, null=True)),
                ("suspended_on", models.DateField(null=True)),
                ("orders_from", models.DateField(null=True)),
                ("reference", models.CharField(blank=True, max_length=300)),
                ("policy", models.CharField(blank=True, max_length=30)),
                ("terms", models.JSONField(default=dict)),
                ("fx", models.JSONField(default=dict)),
                (
                    "price_source",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="source of the prices and rates"
                    ),
                ),
                ("scenarios", models.JSONField(default=list)),
                (
                    "scenario",
                    models.PositiveSmallIntegerField(null=True, verbose_name="chosen scenario"),
                ),
                (
                    "scenario_reason",
                    models.TextField(blank=True, verbose_name="reason for the scenario"),
                ),
                (
                    "package_weight",
                    castaff.market.fields.FractionField(
                        null=True, verbose_name="weight of the other component"
                    ),
                ),
                ("open_interest_date", models.DateField(null=True)),
                ("stated_ratio", castaff.market.fields.ExactDecimalField(null=True)),
                (
                    "ratio",
                    castaff.market.fields.ExactDecimalField(
                        null=True, verbose_name="confirmed ratio"
                    ),
                ),
                (
                    "ratio_source",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("computed", "Computed from the terms"),
                            ("stated", "Stated in the notice"),
                            ("entered", "Entered"),
                        ],
                        max_length=10,
                    ),
                ),
                ("ratio_reason", models.TextField(blank=True, verbose_name="reason for the ratio")),
                ("ratio_basis", models.CharField(blank=True, max_length=64)),
                ("bid_date", models.DateField(null=True, verbose_name="date of the bid")),
                (
                    "volatilities",
                    models.JSONField(default=dict, verbose_name="entered volatilities by series"),
                ),
                (
                    "lot_question",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lot", "The notice does not say what happens to the lot."),
                            ("o_class", "The notice does not say whether an O-class is listed."),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "lot_treatment",
                    models.CharField(
                        blank=True,
                        choices=castaff.market.models.policies.treatment_choices,
                        max_length=10,
                    ),
                ),
                ("o_class_codes", models.JSONField(default=dict, verbose_name="O-class codes")),
                ("correction_reason", models.TextField(blank=True)),
                ("as_issued", models.TextField(blank=True)),
                ("contracts", models.ManyToManyField(related_name="notices", to="market.contract")),
                (
                    "contributors",
                    models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL),
                ),
                (
                    "other_share",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.share",
                        verbose_name="other company's share",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "share",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="market.share",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=30, unique=True)),
                ("issued_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("pdf", models.BinaryField()),
                ("xlsx", models.BinaryField(default=b"")),
                ("csv", models.BinaryField(default=b"")),
                ("hashes", models.JSONField()),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="notices.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Condition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("met_at", models.DateTimeField(null=True)),
                ("evidence", models.TextField(blank=True)),
                (
                    "met_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="conditions",
                        to="notices.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Calculation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("snapshot", models.TextField()),
                ("fingerprint", models.CharField(max_length=64)),
                ("result", models.TextField()),
                ("excerpt", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="jobs.job"
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calculations",
                        to="notices.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("proposal", models.JSONField()),
                ("event_key", models.CharField(blank=True, db_index=True, max_length=100)),
                ("settled", models.BooleanField(default=True)),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "added_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sources",
                        to="notices.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("initial", "Initial Notice"),
                            ("update", "Update"),
                            ("final", "Final Notice"),
                            ("correction", "Correction"),
                            ("cancellation", "Cancellation"),
                            ("reversal", "Reversal"),
                        ],
                        max_length=12,
                    ),
                ),
                ("announced", models.TextField(blank=True)),
                ("reason", models.TextField(blank=True)),
                ("paragraph", models.TextField(blank=True)),
                ("changes", models.JSONField(default=list)),
                ("acknowledged", models.JSONField(default=list)),
                ("note", models.TextField(blank=True)),
                ("submitted_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("approved", "Approved"),
                            ("issued", "Issued"),
                            ("sent_back", "Sent back"),
                            ("withdrawn", "Withdrawn"),
                            ("voided", "Voided"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("verdict_reason", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(null=True)),
                ("number", models.CharField(blank=True, max_length=30)),
                ("issue_date", models.DateField(db_index=True, null=True)),
                (
                    "calculation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="notices.calculation",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="notices.notice",
                    ),
                ),
                (
                    "previous",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="notices.document",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="document",
            name="submission",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="document",
                to="notices.submission",
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("state__in", ["draft", "cancelled"]),
                    models.Q(("share", None), _negated=True),
                    _connector="OR",
                ),
                name="confirmed_notice_has_a_share",
            ),
        ),
        migrations.AddIndex(
            model_name="source",
            index=models.Index(
                condition=models.Q(("settled", False)), fields=["notice"], name="unsettled"
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.UniqueConstraint(
                condition=models.Q(("verdict__in", ["pending", "approved"])),
                fields=("notice",),
                name="one_live_submission_per_notice",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number",),
                name="number_reserved_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("verdict__in", ["approved", "issued"]), _negated=True),
                    models.Q(
                        ("decided_by__isnull", False),
                        models.Q(("decided_by", models.F("submitted_by")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_by_a_second_person",
            ),
        ),
    ]
