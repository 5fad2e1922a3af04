"""Calculations, documents and imports on the generated exchange."""

import csv
import io
import itertools

from django.db import connection, transaction
from weasyprint import HTML

from benchmarks.exchange import SERIES, insert, script_for
from benchmarks.measuring import best_of, ms, peak_megabytes, report, seconds
from castaff.documents.render import render_document
from castaff.jobs import queue, runner
from castaff.market.calendars import warm_up
from castaff.notices.approval import submissions
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Notice


def _job(notice: Notice) -> float:
    job = queue.enqueue("calculate", notice.pk, user=None)
    taken = seconds(lambda: runner.run(job.pk))
    job.refresh_from_db()
    assert job.state == "done", job.message
    return taken


def _raw(notice: Notice, day: str) -> None:
    """Read the series with their prices, and write a row for each."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            'SELECT s.id, s.expiry, s."right", s.strike, s.version, p.price FROM market_series s '
            "JOIN market_contract c ON c.id = s.contract_id LEFT JOIN market_settlementprice p "
            "ON p.series_id = s.id AND p.date = %s WHERE c.listing_id = %s",
            [day, notice.listing_id],
        )
        insert("copied", ("id", "expiry", "kind", "strike", "version", "price"), cursor.fetchall())


def calculation() -> None:
    warm_up()  # as a worker does when it starts
    large, small = script_for(0).notice, script_for(1).notice
    day = str(Inputs(small).cum_date)
    number = "numeric" if connection.vendor == "postgresql" else "text"
    connection.cursor().execute(
        "CREATE TABLE copied "
        f"(id bigint, expiry text, kind text, strike {number}, version int, price {number})"
    )
    rounds = [(_job(small), seconds(lambda: _raw(small, day))) for _ in range(5)]
    ours, floor = map(min, zip(*rounds, strict=True))
    report(
        "Calculation job, 10,000 series / raw read and write",
        ours / floor,
        ms(ours, floor),
        at_most=3,
    )
    many = min(_job(large) for _ in range(3))
    report("Calculation job, 100,000 / 10,000 series", many / ours, ms(many, ours), at_most=12)
    report(
        "Calculation job, 100,000 series, peak MB",
        peak_megabytes(),
        "the whole process",
        at_most=500,
    )


def documents() -> None:
    def final_notice(number: int) -> tuple[object, bytes]:
        notice = script_for(number).calculate().notice

        def render() -> dict[str, bytes]:
            return render_document(
                submissions.adjustment(notice, notice.calculations.first()).content, None
            )

        return render, render()["csv"]

    usual, _ = final_notice(3)
    paragraph = "<h2>Heading</h2><p>" + "Some plain words of running text. " * 18 + "</p>"
    # As much plain text as fits on two pages.
    count = next(n for n in range(30, 0, -1) if len(HTML(string=paragraph * n).render().pages) == 2)
    plain = paragraph * count
    ours, floor = best_of(5, usual, lambda: HTML(string=plain).write_pdf())
    report("Usual Final Notice / plain two pages", ours / floor, ms(ours, floor), at_most=2)

    large, annex = final_notice(2)
    cells = (
        (row[0], row[1], row[2], row[3], row[9], row[10])
        for row in csv.reader(io.StringIO(annex.decode()))
    )
    table = "<table>" + "".join(f"<tr><td>{'<td>'.join(row)}" for row in cells) + "</table>"
    (ours,), naive = best_of(2, large), seconds(lambda: HTML(string=table).write_pdf())
    report(
        "Plain table / Final Notice with annex, 5,000 series",
        naive / ours,
        ms(naive, ours),
        at_least=10,
    )


def write_positions(path: str) -> None:
    """One position in every series, spread over 400 accounts."""
    day = Inputs(script_for(1).notice).cum_date
    with connection.cursor() as cursor, open(path, "w", newline="") as file:  # noqa: PTH123
        cursor.execute(
            'SELECT c.code, s.expiry, s."right", s.strike FROM market_series s '
            f"JOIN market_contract c ON c.id = s.contract_id ORDER BY s.id LIMIT {SERIES}"
        )
        writer = csv.writer(file)
        writer.writerow(["account", "contract", "expiry", "right", "strike", "date", "quantity"])
        for n, row in zip(itertools.count(), cursor):
            writer.writerow([f"A{n % 400:04}", *row, day, n % 199 - 99 or 1])
