"""The desk's side of a stack test. These run in a process that has the stack's environment."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

from tests.servers import wait_for


def set_up(environment):
    import django

    os.environ.clear()
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="castaff.config.settings")
    django.setup()


def call(name, *arguments):
    from django.db import connection

    from tests.stack import acts

    connection.close()
    return getattr(acts, name)(*arguments)


def at_once(*acts):
    """Run them from threads that start together. Each gives "done", or why it was refused."""
    from django.db import connection

    from castaff.errors import RefusedError

    line = threading.Barrier(len(acts))

    def run(act):
        connection.ensure_connection()
        line.wait()
        try:
            act()
        except RefusedError as refusal:
            return str(refusal)
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(run, acts))


def until_idle(seconds=120):
    from castaff.jobs.models import ACTIVE, Job

    wait_for(lambda: not Job.objects.filter(state__in=ACTIVE).exists(), "the jobs to end", seconds)
