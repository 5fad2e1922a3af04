from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0016_lots_of_later_series"),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="revised_after",
            field=models.JSONField(editable=False, null=True),
        ),
    ]
