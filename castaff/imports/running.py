"""Checking a file, and importing it: all of it or nothing."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import asdict, replace

from django.db import IntegrityError, transaction

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.imports import recognising
from castaff.imports.bad_rows import BadRows
from castaff.imports.contract_table import Contracts
from castaff.imports.dividend_table import Dividends
from castaff.imports.loader import Effect, Loader, RowError
from castaff.imports.models import NO_SOURCE, Upload, UploadState
from castaff.imports.previewing import sample_of
from castaff.imports.series_tables import Positions, Prices
from castaff.imports.share_tables import Closes, ExchangeRates, Opens, Rates
from castaff.market.book.reading import Book
from castaff.market.calendars import markets_in_use
from castaff.market.models import Contract
from castaff.readers.errors import ReadError
from castaff.readers.grids.excerpt import Excerpt
from castaff.readers.grids.files import TableFile
from castaff.readers.tables import (
    KINDS,
    AmbiguityError,
    BadRow,
    MissingColumnsError,
    Table,
    read_table,
)
from castaff.readers.tables.layout import find_layout
from castaff.readers.tables.sieve import NOT_LISTED

LOADERS: dict[str, type[Loader]] = {
    "prices": Prices,
    "positions": Positions,
    "contracts": Contracts,
    "dividends": Dividends,
    "closes": Closes,
    "opens": Opens,
    "rates": Rates,
    "fx": ExchangeRates,
}

Progress = Callable[[int, str], None]

_ROWS_PER_REPORT = 20_000


def run(
    upload: Upload,
    content: bytes,
    *,
    user: User | None,
    commit: bool,
    attended: bool = False,
    progress: Progress = lambda percent, message: None,
) -> None:
    """Leave the verdict on the upload. Everything is checked afresh, even after a preview.

    `attended` says that someone will look at the preview, and can change the mapping there.
    """
    upload.report, upload.bad_rows, file = {}, b"", TableFile(content)
    try:
        recognising.recognise(upload, file, attended=attended)
        remarks = upload.report["warnings"] = list(recognising.remarks(upload, file))
        if attended:
            _keep_excerpt(upload, file)
            upload.report["evident"] = recognising.is_evident(file, upload.kind)
        options, loader_type = upload.reader_options, LOADERS[upload.kind]
        table = read_table(
            file, upload.kind, options, _listed(upload) if options.skip_unknown else None
        )
        table.require_zone(markets_in_use())
        with closing(loader_type(table, user, upload.name)) as loader:
            bad_rows = _load(table, loader, progress)
            remarks += [*table.assumptions, *table.passed_over.remarks()]
            upload.report |= _as_read(table) | {
                "bad": bad_rows.count,
                "unlisted": bad_rows.unlisted,
                "needed": _needed(table, bad_rows),
            }
            if bad_rows.count:
                upload.bad_rows = bad_rows.pack()
                _settle(upload, UploadState.REFUSED)
                return
            effect = loader.effect()
            effect.warnings += remarks
            upload.report |= asdict(effect)
            if commit:
                progress(85, "Storing the rows")
                _commit(upload, loader, effect, user)
            else:
                _settle(upload, UploadState.READY)
    except AmbiguityError as error:
        upload.report |= {"cause": str(error), "option": error.option}
        upload.report |= {"question": error.question, "choices": error.choices}
        _settle(upload, UploadState.UNCLEAR)
    except MissingColumnsError as error:
        upload.report |= {"cause": str(error), "missing": error.names}
        _settle(upload, UploadState.UNCLEAR if attended else UploadState.REFUSED)
    except (ReadError, RefusedError) as error:
        upload.report |= {"cause": str(error)}
        _settle(upload, UploadState.REFUSED)


def _listed(upload: Upload) -> Callable[[str], bool]:
    by_code = KINDS[upload.kind].subject == "contract"
    names = set(
        Contract.objects.values_list("code", flat=True) if by_code else Book().shares_by_isin()
    )
    return lambda text: "".join(text.upper().split()) in names


def _keep_excerpt(upload: Upload, file: TableFile) -> None:
    """Where the mapping itself is at fault, the last one stays."""
    with suppress(ReadError):
        layout = find_layout(file, KINDS[upload.kind], replace(upload.reader_options, values={}))
        excerpt = Excerpt.of(layout.grid, file.sheets)
        Upload.objects.filter(pk=upload.pk).exclude(state=UploadState.IMPORTED).update(
            excerpt=excerpt
        )


def _load(table: Table, loader: Loader, progress: Progress) -> BadRows:
    bad_rows, count, reported = BadRows(), 0, 0
    for rows in table.rows_by_batch():
        for row in loader.add_at_once(rows):
            if isinstance(row, BadRow):
                bad_rows.add(row)
                continue
            try:
                loader.add(*row)
            except RowError as error:
                if error.unlisted and table.options.skip_unknown:
                    table.passed_over.add(NOT_LISTED, error.unlisted)
                else:
                    bad_rows.add(BadRow(row[0], error.column, error.cause))
                    bad_rows.unlisted += bool(error.unlisted)
        loader.flush()
        count += len(rows)
        if count - reported >= _ROWS_PER_REPORT:
            progress(80 * count // max(table.approximate_rows, count), f"Checked {count:,} rows")
            reported = count
    for fault in loader.late_faults():
        bad_rows.add(fault)
    return bad_rows


def _needed(table: Table, bad_rows: BadRows) -> list[str]:
    """The columns that the file lacks, and that some row cannot do without."""
    given = {*table.present, *table.header.names, *table.header.fixed}
    return [name for name in table.kind.assignable if name in bad_rows.columns - given]


def _as_read(table: Table) -> dict[str, object]:
    header = table.header
    # A column that has a rival is left open, so that the day on which they differ is a question.
    sure = table.kind.assignable.keys() - {each.column.name for each in header.rivals}
    return {
        "first_rows": sample_of(table),
        "ignored": list(table.ignored),
        "passed_over": table.passed_over.total,
        "unknown_words": table.unknown_words(),
        "headings": list(header.own_texts),
        "columns": {e.column.name: e.text for e in header.headings if e.column.name in sure},
    }


def _commit(upload: Upload, loader: Loader, effect: Effect, user: User | None) -> None:
    try:
        with transaction.atomic():
            if not _settle(upload, UploadState.IMPORTED):
                return
            loader.commit()
            trail.record(
                actor=user,
                action="imported",
                subject=upload,
                summary=" ".join([summarise(upload), *effect.warnings, f"SHA-256 {upload.sha256}"]),
                changes=effect.changes,
            )
    except IntegrityError:
        raise RefusedError(
            "Someone changed the same data meanwhile. Import the file again."
        ) from None
    if facts := loader.late_facts():
        upload.report["warnings"] = [*effect.warnings, *(each.message for each in facts)]
        Upload.objects.filter(pk=upload.pk).update(report=upload.report)
    loader.follow_up()


def _settle(upload: Upload, state: UploadState) -> bool:
    """False if a second run of the same job has imported it first."""
    upload.state = state
    fields: dict[str, object] = {
        "state": state,
        "report": upload.report,
        "bad_rows": upload.bad_rows,
    }
    fields |= {"kind": upload.kind, "options": upload.options, "source": upload.source}
    if state == UploadState.IMPORTED:
        fields |= {"content": b"", "excerpt": None}
    return bool(
        Upload.objects.filter(pk=upload.pk).exclude(state=UploadState.IMPORTED).update(**fields)
    )


def summarise(upload: Upload) -> str:
    report = upload.report
    counts = f"{report['new']:,} new, {report['changed']:,} changed, {report['same']:,} unchanged"
    listed = f"; {report['new_series']:,} new series" if report["new_series"] else ""
    passed = f"; {report['passed_over']:,} passed over" if report.get("passed_over") else ""
    source = f" Read as the source {upload.source}." if upload.source not in ("", NO_SOURCE) else ""
    return f"{KINDS[upload.kind].title}: {counts}{listed}{passed}.{source}"
