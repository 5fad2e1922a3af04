import django.core.validators
from django.db import migrations, models

import castaff.market.fields


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0006_conventions"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="contract",
            options={"ordering": ["code", "id"]},
        ),
        migrations.AddField(
            model_name="contract",
            name="listed_on",
            field=models.DateField(
                blank=True,
                help_text="Needed only for a code that another contract had before.",
                null=True,
                validators=[castaff.market.fields.validate_day],
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="retired_on",
            field=models.DateField(
                blank=True,
                help_text="From this day it is not listed, and its code is free.",
                null=True,
                validators=[castaff.market.fields.validate_day],
            ),
        ),
        migrations.AlterField(
            model_name="contract",
            name="code",
            field=models.CharField(
                db_index=True,
                max_length=12,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Z0-9]{1,12}\\Z",
                        "A contract code is up to 12 capital letters and digits.",
                    )
                ],
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.UniqueConstraint(
                condition=models.Q(("listed", True), ("listed_on", None), ("retired_on", None)),
                fields=("code",),
                name="one_first_holder_per_code",
                violation_error_message="Another contract has or had this code.",
            ),
        ),
    ]
