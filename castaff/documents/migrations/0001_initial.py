import django.core.validators
from django.db import migrations, models

import castaff.documents.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Issuer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(default="Derivatives Market", max_length=120)),
                (
                    "contacts",
                    models.TextField(default="Corporate actions desk", help_text="One per line."),
                ),
                (
                    "legal_text",
                    models.TextField(
                        blank=True,
                        default="This notice tells members how listed contracts are adjusted. It is not investment advice. Where it differs from the rules of the market, the rules prevail. Members should pass it on to staff and clients who trade or clear these contracts.",
                    ),
                ),
                ("logo_png", models.BinaryField(default=b"")),
                (
                    "number_prefix",
                    models.CharField(
                        default="CA",
                        help_text="Before the date in a number.",
                        max_length=6,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]*\\Z", "Use capital letters only."
                            )
                        ],
                    ),
                ),
                (
                    "number_suffix",
                    models.CharField(
                        default="DE",
                        help_text="After the date in a number.",
                        max_length=6,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]*\\Z", "Use capital letters only."
                            )
                        ],
                    ),
                ),
                (
                    "distribution_list",
                    models.TextField(
                        blank=True,
                        help_text="Email addresses, one per line. Each issued document goes to them once.",
                        validators=[castaff.documents.models.validate_addresses],
                    ),
                ),
                (
                    "policy",
                    models.SlugField(
                        default="euronext",
                        help_text="The policy proposed for new notices.",
                        max_length=30,
                    ),
                ),
            ],
            options={
                "verbose_name": "issuer details",
                "verbose_name_plural": "issuer details",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_issuer")
                ],
            },
        ),
    ]
