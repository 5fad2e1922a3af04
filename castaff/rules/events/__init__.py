"""The event types. Each module of this package defines one, and is found by being here."""

import importlib
import pkgutil
from typing import Annotated

from pydantic import BeforeValidator, SerializeAsAny

from castaff.rules.errors import InputError
from castaff.rules.events.base import Event

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

EVENT_TYPES: dict[str, type[Event]] = {
    event.model_fields["type"].default: event
    for event in sorted(Event.__subclasses__(), key=lambda event: event.label)
}


def _by_type(data: object) -> object:
    if not isinstance(data, dict):
        return data
    name = data.get("type")
    if not isinstance(name, str) or name not in EVENT_TYPES:
        fault = "is required" if name is None else f"{str(name)[:40]!r} is unknown"
        raise InputError("type", f"{fault}; use one of {', '.join(sorted(EVENT_TYPES))}")
    return EVENT_TYPES[name].model_validate(data)


AnyEvent = Annotated[SerializeAsAny[Event], BeforeValidator(_by_type)]
