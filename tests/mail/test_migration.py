"""Messages as the first release stored them."""

import json
from contextlib import ExitStack

import pytest

from tests.servers import Site, on_postgres
from tests.stack.stack import database

pytestmark = pytest.mark.stack

# The state of the message and those of its jobs, and what becomes of both.
CASES = [
    ("distribution-1", "sent", ["done"], "unrecorded", "", "done"),
    ("distribution-2", "waiting", ["replaced", "queued"], "waiting", "", "queued"),
    ("distribution-3", "waiting", ["failed"], "given_up", "", "replaced"),
    ("distribution-4", "waiting", ["replaced"], "given_up", "dismissed", "replaced"),
    ("distribution-5", "sending", ["running"], "uncertain", "", "running"),
    ("distribution-6", "sending", ["failed"], "uncertain", "", "replaced"),
    ("review-1", "waiting", ["failed"], "given_up", "", "failed"),
]
SCRIPT = f"""
import json
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

released = [("jobs", "0001_initial"), ("mail", "0001_initial")]
old = MigrationExecutor(connection).migrate(released).apps
for key, delivery, states, *_ in {CASES!r}:
    mail = old.get_model("mail", "Mail").objects.create(
        key=key, delivery=delivery, recipients=["a@m.example", "b@m.example"]
    )
    for state in states:
        old.get_model("jobs", "Job").objects.create(
            kind="send_mail", subject_id=mail.pk, state=state, message="554 No",
            expires_at=timezone.now(),
        )
call_command("migrate", "mail", verbosity=0)

from castaff.jobs.queue import latest
from castaff.mail.models import Recipient
from castaff.mail.tally import tallies

rows = [
    [e.mail.key, e.address, e.outcome, e.resolution, latest("send_mail", e.mail_id).state]
    for e in Recipient.objects.all()
]
words = Recipient.objects.filter(mail__document_id=3).first().words
print(json.dumps([rows, words, [str(each) for each in tallies([1, 4, 7]).values()]]))
"""


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_stored_messages_claim_no_more_than_was_known(tmp_path, engine):
    with ExitStack() as stack:
        site = stack.enter_context(Site(tmp_path))
        if engine == "postgresql":
            url = stack.enter_context(database())
            site.environment |= on_postgres(url)
        rows, words, lines = json.loads(site.shell(SCRIPT))
    assert rows == [
        [key, address, *after]
        for key, _, _, *after in CASES
        for address in ("a@m.example", "b@m.example")
    ]
    assert words == "554 No"
    assert lines == [
        "Mailed to 2 recipients, with no record of whom the server took",
        "Sent to 0 of 2 recipients: 2 dismissed",
        "Mailed to nobody: mail was off, or the distribution list was empty",
    ]
