from datetime import timedelta

import pytest
from django.utils import timezone

from castaff.jobs import runner
from tests.mail.server import running


@pytest.fixture
def server(db, settings):
    with running() as controller:
        settings.MAIL_IS_ON = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = controller.hostname, controller.port
        yield controller


@pytest.fixture
def mailbox(server):
    return server.handler


@pytest.fixture
def wait(monkeypatch):
    """Let some minutes pass, and the scheduler and a worker do what is then due."""

    def minutes(count):
        later = timezone.now() + timedelta(minutes=count)
        monkeypatch.setattr(timezone, "now", lambda: later)
        runner.sweep()
        runner.run_waiting()

    return minutes
