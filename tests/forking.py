"""Processes that start with castaff's libraries loaded, which saves seconds for each.

They are forked from a server that has imported `tests.preloaded`, and has no settings or database.
"""

import multiprocessing
import os
import runpy
import sys

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(["tests.preloaded"])


class Forked:
    """A Python script in a process group of its own, with as much of `Popen` as `Site` needs."""

    def __init__(self, words, environment, folder, streams):
        self._process = CONTEXT.Process(target=_run, args=(words, environment, folder, streams))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, f"still running after {timeout} seconds"
        return self.poll()


def _run(words, environment, folder, streams):
    os.setsid()
    os.chdir(folder)
    _become(environment)
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR | os.O_APPEND | os.O_NOCTTY), number)
    sys.stdin = open(0)  # noqa: SIM115
    sys.argv = [str(each) for each in words]
    runpy.run_path(sys.argv[0], run_name="__main__")


def set_up_django(environment):
    import django

    _become(environment | {"DJANGO_SETTINGS_MODULE": "castaff.config.settings"})
    django.setup()


def _become(environment):
    os.environ.clear()
    os.environ.update(environment)
