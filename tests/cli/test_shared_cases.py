"""The acceptance cases, judged by their own checker. Its commands run in this process."""

import runpy
import subprocess
from types import SimpleNamespace

import pytest

from castaff.cli.main import main
from tests.machine import shared

FOLDERS = "published worked venues checks notices wordings messages tables layouts"


@pytest.mark.parametrize("folder", FOLDERS.split())
def test_the_acceptance_cases(folder, capsys):
    def run(words, **options):
        return subprocess.CompletedProcess(words, main(words[1:]), *capsys.readouterr())

    check = runpy.run_path(shared("check-cases"))["check"]
    check.__globals__["subprocess"] = SimpleNamespace(**vars(subprocess) | {"run": run})
    problems = {path.stem: check(path) for path in shared(f"cases/{folder}").rglob("*.json")}
    assert problems
    assert {name: found for name, found in problems.items() if found} == {}
