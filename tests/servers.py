"""Real castaff processes on loopback, each on data of its own."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from tests import forking
from tests.machine import clean_environment
from tests.once import made_once

BIN = Path(sys.executable).parent
PASSWORD = "a long test password"


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def on_postgres(url):
    """The settings of a site in that database."""
    return {"DATABASE_URL": url, "CASTAFF_SECRET_KEY": secrets.token_urlsafe(50)}


def add_cast():
    from castaff.accounts.models import User

    User.objects.create_user("preparer", password=PASSWORD, is_preparer=True)
    User.objects.create_user("approver", password=PASSWORD, is_approver=True)


def migrated():
    """A data folder with no users."""
    return made_once("migrated", lambda folder: Site(folder).run("manage", "migrate")) / "data"


def staffed():
    """A data folder with a preparer and an approver."""

    def fill(folder):
        with Site(folder).copy_of(migrated()) as site:
            site.do(add_cast)

    return made_once("staffed", fill) / "data"


def started_demo():
    """The folder of a site whose demo was started from nothing, with its `data` and its log."""

    def fill(folder):
        with Site(folder) as site:
            site.serve("demo", "--data", "data")

    return made_once("demo", fill)


def _call(act):
    from django.db import connection

    try:
        return act()
    finally:
        connection.close()


class Site:
    """Its Python programs are forked. With `programs`, a folder, they start there from nothing."""

    def __init__(self, folder, programs=None, **environment):
        self.folder = folder
        self.programs = programs
        self.environment = clean_environment() | {"CASTAFF_DATA_DIR": str(folder / "data")}
        self.environment |= environment
        self.processes = []
        self.url = None
        self._staff = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if self._staff:
            self._staff.shutdown()
        for process in self.processes:
            self.kill(process)

    def copy_of(self, data):
        shutil.copytree(data, self.folder / "data", dirs_exist_ok=True)
        return self

    def do(self, act, *arguments, **options):
        """Call a function in a process that has this site's settings, and lasts as long as it."""
        if self._staff is None:
            set_up = (forking.set_up_django, (self.environment,))
            self._staff = ProcessPoolExecutor(1, forking.CONTEXT, *set_up)
        return self._staff.submit(_call, partial(act, *arguments, **options)).result(240)

    def run(self, *words, check=True, input=""):
        with TemporaryDirectory() as folder:
            streams = [Path(folder, name) for name in ("in", "out", "error")]
            for path, text in zip(streams, (input, "", ""), strict=True):
                path.write_text(text)
            process = self._launch("castaff", words, streams)
            try:
                status = process.wait(180)
            finally:
                self.kill(process)
            done = subprocess.CompletedProcess(words, status, *(e.read_text() for e in streams[1:]))
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def shell(self, code):
        return self.run("manage", "shell", "--no-imports", "-c", code).stdout.strip()

    def start(self, program, *words, ready=None, stdin=os.devnull):
        """Start a process, and wait until its log matches `ready`."""
        log = self.folder / f"{Path(program).name}-{len(self.processes)}.log"
        log.touch()
        process = self._launch(program, words, (stdin, log, log))
        process.log = log
        self.processes.append(process)
        if ready:
            self.wait_until_ready(process, ready)
        return process

    def _launch(self, program, words, streams):
        """In a process group of its own. `streams` are paths: its input, output and errors."""
        command = [(self.programs or BIN) / program, *words]
        if not self.programs and command[0].parent == BIN:
            return forking.Forked(command, self.environment, self.folder, streams)
        with ExitStack() as stack:
            files = {
                name: stack.enter_context(Path(path).open("r" if name == "stdin" else "a"))
                for name, path in zip(("stdin", "stdout", "stderr"), streams, strict=True)
            }
            return subprocess.Popen(
                command, env=self.environment, cwd=self.folder, start_new_session=True, **files
            )

    def wait_until_ready(self, process, pattern):
        def matched():
            assert process.poll() is None, process.log.read_text()
            return re.search(pattern, process.log.read_text())

        return wait_for(matched, f"{pattern!r} in {process.log}", seconds=120)

    def serve(self, *words):
        process = self.start("castaff", *(words or ["serve"]), "--port", "0")
        self.url = self.wait_until_ready(process, r"running at (http://\S+)/")[1]
        return process

    def kill(self, process):
        if process.poll() is None:
            # Itself first, since a new one may not have made its group yet.
            for send in (os.kill, os.killpg):
                with suppress(ProcessLookupError):
                    send(process.pid, signal.SIGKILL)
        process.wait()

    @property
    def logs(self):
        return "".join(process.log.read_text() for process in self.processes)
