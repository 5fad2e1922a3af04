import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Mail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=100, unique=True)),
                ("recipients", models.JSONField()),
                ("hidden", models.BooleanField(default=False)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("attachment_name", models.CharField(blank=True, max_length=100)),
                ("attachment", models.BinaryField(default=b"")),
                (
                    "delivery",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("sending", "Sending"), ("sent", "Sent")],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
    ]
