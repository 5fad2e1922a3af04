"""The trace of a calculation. One list feeds the screen, the documents and the command line."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    label: str
    detail: str
