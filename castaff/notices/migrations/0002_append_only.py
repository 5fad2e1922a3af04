from django.db import migrations

from castaff.audit.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [("notices", "0001_initial")]
    operations = [
        append_only("notices_calculation"),
        append_only("notices_document"),
        append_only("notices_submission", when="OLD.verdict = 'issued'"),
    ]
