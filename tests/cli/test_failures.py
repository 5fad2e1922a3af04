"""Real processes, since Python has the last word on a stream as it exits."""

import os
import shutil
import signal
import socket
import sqlite3
import subprocess
from contextlib import closing

import pytest
from django import db

from castaff.cli.failures import cause_of
from castaff.cli.main import main
from tests.machine import clean_environment, program
from tests.servers import BIN, free_port, staffed

pytestmark = pytest.mark.stack

CASE = """{"currency": "EUR",
"event": {"type": "special_dividend", "cum_price": 50, "special_dividend": 2}}"""


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(staffed(), tmp_path / "data")


@pytest.fixture
def start(tmp_path):
    """`castaff WORDS` in a shell, with its output buffered as it is by default."""
    (tmp_path / "case.json").write_text(CASE)
    environment = clean_environment() | {"CASTAFF_DATA_DIR": "data", "PYTHONUNBUFFERED": ""}
    # Root writes to any folder, unless it gives that power up.
    user = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    processes = []

    def start(words, stdout=subprocess.PIPE, **settings):
        processes.append(
            subprocess.Popen(
                [*user, "sh", "-c", f'exec "$0" {words}', BIN / "castaff"],
                cwd=tmp_path,
                env=environment | settings,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=subprocess.PIPE,
                text=True,
                # A shell's background jobs ignore Ctrl+C, and hand that down.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        )
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def ending(process):
    _, said = process.communicate(timeout=120)
    return process.returncode, said


def refusal(process):
    status, said = ending(process)
    assert (status, said.count("\n")) == (2, 1), said
    return said.removeprefix("castaff: ").strip()


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_result_into_a_closed_pipe(start, closed_pipe, unbuffered):
    process = start("calculate case.json", closed_pipe, PYTHONUNBUFFERED=unbuffered)
    assert ending(process) == (141, "")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("--help", 0),
        ("calculate missing.json 2>&1", 2),
        ("manage help", 141),
        ("serve --port 0", 141),
    ],
)
def test_other_output_into_a_closed_pipe(start, data, closed_pipe, words, status):
    assert ending(start(words, closed_pipe)) == (status, "")


def test_a_closed_pipe_loses_no_file_and_hides_no_refusal(start, data, closed_pipe):
    for name in ("one", "two"):
        (data / name).write_text(f"Company {name} will pay a special dividend of EUR 2 per share.")
    process = start("receive data/one missing data/two", closed_pipe, PYTHONUNBUFFERED="1")
    assert refusal(process) == "cannot open missing: No such file or directory"
    with closing(sqlite3.connect(data / "castaff.sqlite3")) as database:
        assert database.execute("SELECT count(*) FROM notices_notice").fetchone() == (2,)


def test_a_result_onto_a_full_disk(start):
    assert refusal(start("calculate case.json >/dev/full")) == "No space left on device"


def test_streams_that_were_never_open(start):
    assert ending(start("calculate case.json >&-")) == (0, "")
    assert "JSON" in refusal(start("calculate - <&-"))


def test_an_encoding_that_lacks_a_sign(start):
    process = start("calculate case.json --format table", PYTHONIOENCODING="ascii")
    shown, said = process.communicate()
    assert (said, "\\u2212" in shown, "0.96000000" in shown) == ("", True, True)


def test_ctrl_c(start, tmp_path):
    os.mkfifo(tmp_path / "slow")
    process = start("calculate slow")
    with (tmp_path / "slow").open("w"):  # returns once the command has opened it too
        process.send_signal(signal.SIGINT)
    assert ending(process) == (130, "castaff: interrupted\n")


def test_ctrl_c_during_a_finaliser(start, tmp_path):
    (tmp_path / "interrupted.py").write_text(
        "import signal, time, weakref\n"
        "weakref.finalize(set(), signal.raise_signal, signal.SIGINT)\n"
        "time.sleep(60)"
    )
    process = start("manage shell --no-imports --pythonpath . -c 'import interrupted'")
    assert ending(process) == (130, "castaff: interrupted\n")


def test_ctrl_c_stops_a_running_server_quietly(start, data):
    process = start("serve --port 0")
    assert "running at" in process.stdout.readline()
    process.send_signal(signal.SIGINT)
    # The signal may come just before the server's loop starts.
    assert ending(process) in [(0, ""), (130, "castaff: interrupted\n")]


@pytest.mark.parametrize("words", ["serve", "demo --data data", "manage migrate"])
def test_a_new_folder_that_cannot_be_written(start, tmp_path, words):
    (tmp_path / "data").mkdir(mode=0o500)
    assert refusal(start(words)) in [
        f"cannot use {path}: Permission denied" for path in ("data", "data/DEMO")
    ]


@pytest.mark.parametrize("locked", [".", "castaff.sqlite3"])
def test_stored_data_that_cannot_be_written(start, data, locked):
    (data / locked).chmod(0o500)
    assert refusal(start("serve --port 0")) == (
        "cannot use the database data/castaff.sqlite3: attempt to write a readonly database"
    )


def test_a_backup_to_a_folder_that_cannot_be_written(start, data, tmp_path):
    (tmp_path / "safe").mkdir(mode=0o500)
    assert refusal(start("backup safe/copy")) == "cannot write safe/copy: Permission denied"


def test_a_file_in_place_of_the_folder(start):
    assert refusal(start("verify --data case.json")).endswith("a file of that name is in the way")


def test_a_damaged_database(start, data):
    (data / "castaff.sqlite3").write_text("Not what it was. " * 100)
    assert refusal(start("verify")).endswith("castaff.sqlite3: file is not a database")


def test_a_database_server_that_is_down(start):
    url = f"postgres://desk:hidden@127.0.0.1:{free_port()}/book"
    cause = refusal(start("manage migrate", DATABASE_URL=url, CASTAFF_SECRET_KEY="k" * 50))
    assert cause.startswith("cannot use the database book: ")
    assert ("Connection refused" in cause, "hidden" in cause) == (True, False)


def test_a_port_in_use(start, data):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        cause = refusal(start(f"serve --port {port}"))
    assert cause == f"cannot listen on 127.0.0.1:{port}: Address already in use. Try --port."


def test_a_port_that_cannot_be(capsys):
    with pytest.raises(SystemExit):
        main(["serve", "--port", "70000"])
    assert "'70000' is not a port" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("setting", "value", "named"),
    [
        ("CASTAFF_URL", "desk", "CASTAFF_URL"),
        ("CASTAFF_TIME_ZONE", "Mars", "timezone setting"),
        ("CASTAFF_IDLE_MINUTES", "x", "CASTAFF_IDLE_MINUTES must be"),
    ],
)
def test_a_wrong_setting(start, setting, value, named):
    assert named in refusal(start("manage migrate", **{setting: value}))


def test_manage_shows_the_traceback_when_asked(start):
    _, said = ending(start("manage migrate --traceback", CASTAFF_URL="desk"))
    assert said.startswith("Traceback")


@pytest.mark.parametrize("error", [ValueError("x"), KeyError("x"), db.IntegrityError("x")])
def test_a_bug_keeps_its_traceback(error):
    assert cause_of(error) is None
