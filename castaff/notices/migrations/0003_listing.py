"""A notice takes its cum price from one listing of its share."""

import json
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def choose_listings(apps: Any, editor: Any) -> None:
    notices = apps.get_model("notices", "Notice").objects
    own = apps.get_model("market", "Listing").objects.filter(share=models.OuterRef("share"))
    notices.update(listing=models.Subquery(own.values("pk")))
    # Abandoning a correction restores the notice from this copy.
    for notice in notices.exclude(as_issued=""):
        copy = json.loads(notice.as_issued)
        copy[0]["fields"]["listing"] = notice.listing_id
        notices.filter(pk=notice.pk).update(as_issued=json.dumps(copy))
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("market", "0003_listings"), ("notices", "0002_append_only")]
    operations = [
        migrations.AddField(
            "notice",
            "listing",
            models.ForeignKey(
                "market.listing", django.db.models.deletion.PROTECT, null=True, related_name="+"
            ),
        ),
        migrations.RunPython(choose_listings),
    ]
