"""What the rules say about their input: a refusal, or a warning."""

from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. `field` names the culprit and `cause` says why."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field}: {cause}" if field else cause)
        self.field = field
        self.cause = cause

    def sentence(self, label: str = "") -> str:
        """For a page. Without a label, the last part of the field's name stands in."""
        label = label or self.field.rpartition(".")[2].replace("_", " ").capitalize()
        return f"{label}: {self.cause}{'' if self.cause.endswith(('?', '.')) else '.'}"


@dataclass(frozen=True)
class Finding:
    """A warning: the work can go on, but a person should look."""

    code: str
    message: str
