"""Real castaff processes on loopback, each on data of its own."""

import re
import socket
import subprocess
import sys
import time
from pathlib import Path

from tests.machine import clean_environment

BIN = Path(sys.executable).parent
PASSWORD = "a long test password"
CAST = f"""
from castaff.accounts.models import User
User.objects.create_user("preparer", password="{PASSWORD}", is_preparer=True)
User.objects.create_user("approver", password="{PASSWORD}", is_approver=True)
"""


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


class Site:
    def __init__(self, folder, programs=BIN, **environment):
        self.folder = folder
        self.programs = programs
        self.environment = clean_environment() | {"CASTAFF_DATA_DIR": str(folder / "data")}
        self.environment |= environment
        self.processes = []
        self.url = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self.processes:
            self.kill(process)

    def run(self, *words, check=True, **options):
        options = {"stdin": subprocess.DEVNULL, "cwd": self.folder, "timeout": 180} | options
        done = subprocess.run(
            [self.programs / "castaff", *words],
            env=self.environment,
            capture_output=True,
            text=True,
            **options,
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def shell(self, code):
        return self.run("manage", "shell", "--no-imports", "-c", code).stdout.strip()

    def set_up(self):
        self.run("manage", "migrate")
        self.shell(CAST)
        return self

    def start(self, program, *words, ready=None, **options):
        """Start a process in a group of its own, and wait until its log matches `ready`."""
        log = self.folder / f"{Path(program).name}-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [self.programs / program, *words],
                **{"env": self.environment, "stdin": subprocess.DEVNULL} | options,
                cwd=self.folder,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        if ready:
            self.wait_until_ready(process, ready)
        return process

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
        subprocess.run(["kill", "-KILL", "--", f"-{process.pid}"], capture_output=True)
        process.wait()

    @property
    def logs(self):
        return "".join(process.log.read_text() for process in self.processes)
