"""calculate, edsp and read: the commands that work on a file alone."""

import json
import sys
from argparse import ArgumentParser, Namespace, _SubParsersAction
from decimal import Decimal
from pathlib import Path
from typing import Any

from castaff.cli import tables
from castaff.readers.errors import ReadError
from castaff.rules.errors import InputError


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    for name, run, about in [
        ("calculate", _calculate, "adjust contracts for an event described in a JSON file"),
        ("edsp", _edsp, "compute a final settlement price from a JSON file"),
        ("read", _read, "propose the fields of a notice"),
    ]:
        parser = commands.add_parser(name, help=about, description=f"{about.capitalize()}.")
        parser.add_argument("file", metavar="FILE", help="a path, or - for standard input")
        parser.add_argument("--format", choices=["json", "table"], default="json")
        parser.set_defaults(run=run)


def _calculate(arguments: Namespace) -> None:
    from castaff.rules.adjust import adjust
    from castaff.rules.case import Case

    case = Case.parse(_load_json(arguments.file))
    result = adjust(case)
    if arguments.format == "table":
        print(tables.adjustment(case, result))
    else:
        _print_json(result.model_dump(mode="json", by_alias=True))


def _edsp(arguments: Namespace) -> None:
    from castaff.rules.edsp import EdspCase, settle

    result = settle(EdspCase.parse(_load_json(arguments.file)))
    if arguments.format == "table":
        print(tables.steps(result.working))
    else:
        _print_json(result.model_dump(mode="json"))


def _read(arguments: Namespace) -> None:
    from castaff.readers.source import read_source

    reading = read_source(load_bytes(arguments.file))
    if arguments.format == "table":
        print(tables.reading(reading))
    else:
        _print_json(reading.to_json())


def load_bytes(path: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise ReadError(f"cannot open {path}: {error.strerror}") from None


def _load_json(path: str) -> object:
    content = load_bytes(path)
    try:
        return json.loads(
            content,
            parse_float=Decimal,
            parse_int=Decimal,
            parse_constant=str,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ReadError(f"{path} is not valid JSON at {where}: {error.msg}") from None
    except UnicodeDecodeError:
        raise ReadError(f"{path} is not valid JSON: it is not saved as UTF-8 or UTF-16") from None
    except (RecursionError, ArithmeticError):
        raise ReadError(f"{path} holds JSON nested too deeply, or a number out of range") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(key, "is given twice")
        result[key] = value
    return result


def _print_json(data: object) -> None:
    print(json.dumps(data, indent=2))
