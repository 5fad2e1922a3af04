from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("notices", "0005_small_lots"),
    ]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="takes_parent_prices",
            field=models.BooleanField(
                default=False, verbose_name="O-classes take their parents' prices"
            ),
        ),
    ]
