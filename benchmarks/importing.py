"""An import of a million positions, in a process that has loaded nothing else."""

import csv
from pathlib import Path

from django.db import connection, transaction

from benchmarks.exchange import insert
from benchmarks.measuring import ms, peak_megabytes, report, seconds
from castaff.imports.uploads import import_now
from castaff.readers.tables import Options


def positions(path: str) -> None:
    def ours() -> None:
        content = Path(path).read_bytes()
        upload = import_now(
            user=None, kind="positions", name="p", content=content, options=Options()
        )
        assert upload.report.get("new") == 1_000_000, upload.report

    def floor() -> None:
        with Path(path).open(newline="") as file, transaction.atomic():
            rows = csv.reader(file)
            heading = next(rows)
            connection.cursor().execute(
                f"""CREATE TABLE raw ({", ".join(f'"{n}" text' for n in heading)})"""
            )
            insert("raw", heading, rows)

    taken, peak, raw = seconds(ours), peak_megabytes(), seconds(floor)
    report(
        "Import of 1,000,000 positions / csv and raw insert", taken / raw, ms(taken, raw), at_most=5
    )
    report("Import of 1,000,000 positions, peak MB", peak, "the whole process", at_most=300)
