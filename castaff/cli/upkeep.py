"""verify, backup and restore: the commands that look after the stored data."""

from argparse import ArgumentParser, Namespace, _SubParsersAction
from pathlib import Path

from castaff.cli import server


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    verify = commands.add_parser("verify", help="recompute issued calculations and check hashes")
    verify.set_defaults(run=_verify)
    backup = commands.add_parser("backup", help="copy the embedded database, even while it runs")
    backup.set_defaults(run=_backup)
    restore = commands.add_parser("restore", help="replace the embedded database with a backup")
    restore.set_defaults(run=_restore)
    for parser in (backup, restore):
        parser.add_argument("file", type=Path, metavar="FILE")
    for parser in (verify, backup, restore):
        server.add_data_option(parser)


def _backup(arguments: Namespace) -> None:
    server.set_up_django(arguments.data)

    from castaff.config.backups import back_up

    back_up(arguments.file)
    print(f"Backed up to {arguments.file}.")


def _restore(arguments: Namespace) -> None:
    server.set_up_django(arguments.data)

    from castaff.config.backups import restore

    kept = restore(arguments.file)
    print(f"Restored {arguments.file}.", f"The data that it replaced is in {kept}." if kept else "")


def _verify(arguments: Namespace) -> None:
    server.open_database(arguments.data)

    from castaff.notices.models import Document
    from castaff.notices.reports.verification import faults_of

    checked = faulty = 0
    for document in Document.objects.order_by("pk").iterator(20):
        faults = list(faults_of(document))
        checked, faulty = checked + 1, faulty + bool(faults)
        for fault in faults:
            print(f"{document.number}: {fault}")
    print(f"Documents checked: {checked}. With faults: {faulty}.")
    if faulty:
        raise SystemExit(1)
