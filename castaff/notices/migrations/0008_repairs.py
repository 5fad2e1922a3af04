from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("notices", "0007_late_facts"),
    ]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="purpose",
            field=models.CharField(
                choices=[("event", "Corporate action"), ("repair", "Repair of listed terms")],
                default="event",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="submission",
            name="kind",
            field=models.CharField(
                choices=[
                    ("initial", "Initial Notice"),
                    ("update", "Update"),
                    ("final", "Final Notice"),
                    ("correction", "Correction"),
                    ("cancellation", "Cancellation"),
                    ("reversal", "Reversal"),
                    ("repair", "Repair"),
                ],
                max_length=12,
            ),
        ),
    ]
