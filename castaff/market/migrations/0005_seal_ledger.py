from django.db import migrations, models

from castaff.audit.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [("market", "0004_ledger"), ("notices", "0004_fill_ledger")]
    operations = [
        migrations.DeleteModel("ContractChange"),
        migrations.DeleteModel("FormerIdentity"),
        migrations.AddIndex(
            "series",
            models.Index(
                condition=models.Q(lot__isnull=False), fields=["contract"], name="own_lot"
            ),
        ),
        migrations.AddConstraint(
            "series",
            models.UniqueConstraint(
                fields=("contract", "expiry", "right", "strike", "version", "listed_on"),
                name="option_listed_once",
            ),
        ),
        migrations.AddConstraint(
            "series",
            models.UniqueConstraint(
                condition=models.Q(origin__isnull=False),
                fields=("origin", "contract"),
                name="one_copy_per_o_class",
            ),
        ),
        append_only("market_posting"),
        append_only("market_shareentry"),
        append_only("market_contractentry"),
        append_only("market_entrycomponent"),
    ]
