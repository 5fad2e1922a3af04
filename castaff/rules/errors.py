"""What the rules say about their input: a refusal, or a warning."""

from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. `field` names the culprit and `cause` says why."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field}: {cause}" if field else cause)
        self.field = field
        self.cause = cause


@dataclass(frozen=True)
class Finding:
    """A warning: the work can go on, but a person should look."""

    code: str
    message: str
