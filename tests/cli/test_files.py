import json
import subprocess
import sys

import pytest

from castaff.cli.files import TABLE_KINDS, load_bytes
from castaff.cli.main import main
from castaff.readers.errors import ReadError
from castaff.readers.tables import KINDS

CASE = """{"currency": "EUR", "event": {"type": "ratio", "ratio": 1.6}, "contracts": [
{"code": "AB6", "kind": "future", "lot": 100, "tick": 0.01,
"series": [{"settlement_price": 10.003125}]}]}"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, content, *flags):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return main([command, str(path), *flags]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_numbers_are_read_as_written_and_printed_as_strings(run, encoding):
    status, out, _ = run("calculate", CASE.encode(encoding))
    (contract,) = json.loads(out)["contracts"]
    assert (status, contract["series"][0]["reference_price"]) == (0, "16.01")
    assert contract["holdings"] == [{"class": "same", "lot": "63", "count": 1}]


def test_a_table_for_a_person(run):
    _, out, _ = run("calculate", CASE, "--format", "table")
    assert "100 / 1.60000000 = 62.5, rounded to 63" in out
    assert "16.01" in out


@pytest.mark.parametrize(
    ("command", "content", "cause"),
    [
        ("calculate", "{", "line 1, column 2"),
        ("calculate", "[]", "input must be an object"),
        ("calculate", "[" * 100_000, "nested too deeply"),
        ("calculate", CASE.replace("1.6", "NaN"), "event.ratio"),
        ("calculate", CASE.replace('"lot": 100', '"lot": 100, "lot": 10'), "lot: is given twice"),
        ("edsp", "{}", "kind: is required"),
        (
            "edsp",
            '{"kind": "future", "expiry": "2040-12", "currency": "EUR", "components": []}',
            "components: cannot be empty",
        ),
        ("read", "", "empty"),
    ],
    ids=range(8),
)
def test_bad_input_exits_2_with_its_cause(run, command, content, cause):
    status, out, err = run(command, content)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_missing_file(capsys):
    assert main(["calculate", "nowhere.json"]) == 2
    assert "cannot open nowhere.json" in capsys.readouterr().err


def test_calculating_imports_nothing_heavy():
    script = (
        "import sys; from castaff.cli.main import main; main(['calculate', '-']);"
        "sys.exit(', '.join({'django', 'pandas', 'numpy', 'celery'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=CASE, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_a_table_is_printed_with_numbers_as_strings(run):
    text = "contract;expiry;price;volume\nRV6;Dec22;1.250;3"
    status, out, err = run("read", text, "--as=prices", "--decimal=comma", "--date=2021-08-11")
    (row,) = json.loads(out)["rows"]
    assert (status, row["settlement_price"], row["date"]) == (0, "1250", "2021-08-11")
    assert row["open_interest"] is None
    assert "not used: volume" in err


def test_the_first_bad_rows_are_listed_and_the_rest_counted(run):
    status, out, err = run("read", "isin,date,close\n" + "x,y,z\n" * 60, "--as", "closes")
    lines = err.splitlines()
    assert (status, out, len(lines)) == (2, "", 52)
    assert (lines[0], lines[-1]) == ("castaff: 60 bad rows", "  and 10 more")


def test_an_empty_table_for_a_person(run):
    assert run("read", "isin,date,close", "--as=closes", "--format=table")[1] == "No rows.\n"


def test_every_kind_of_table_is_offered():
    assert tuple(KINDS) == TABLE_KINDS


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "large"
    path.write_bytes(b"12345")
    assert load_bytes(str(path), limit=5) == b"12345"
    with pytest.raises(ReadError, match="the limit"):
        load_bytes(str(path), limit=4)
