"""verify: the commands that look after the stored data."""

from argparse import ArgumentParser, Namespace, _SubParsersAction

from castaff.cli import server


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    verify = commands.add_parser("verify", help="recompute issued calculations and check hashes")
    verify.set_defaults(run=_verify)
    server.add_data_option(verify)


def _verify(arguments: Namespace) -> None:
    server.open_database(arguments.data)

    from castaff.notices.models import Document
    from castaff.notices.verifying import faults_of

    checked = faulty = 0
    for document in Document.objects.order_by("pk").iterator(20):
        faults = list(faults_of(document))
        checked, faulty = checked + 1, faulty + bool(faults)
        for fault in faults:
            print(f"{document.number}: {fault}")
    print(f"Documents checked: {checked}. With faults: {faulty}.")
    if faulty:
        raise SystemExit(1)
