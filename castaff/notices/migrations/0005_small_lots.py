from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("notices", "0004_fill_ledger"),
    ]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="small_lots",
            field=models.JSONField(default=dict, verbose_name="lots that would round to nothing"),
        ),
    ]
