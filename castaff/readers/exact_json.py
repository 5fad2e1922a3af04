"""JSON whose numbers are read exactly as written."""

import json
from decimal import Decimal
from typing import Any

from castaff.readers.errors import ReadError


def read_json(content: bytes, name: str) -> object:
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
        raise ReadError(f"{name} is not valid JSON at {where}: {error.msg}") from None
    except UnicodeDecodeError:
        raise ReadError(f"{name} is not valid JSON: it is not saved as UTF-8 or UTF-16") from None
    except (RecursionError, ArithmeticError):
        raise ReadError(f"{name} holds JSON nested too deeply, or a number out of range") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise ReadError(f"{key}: is given twice")
        result[key] = value
    return result
