"""A file of any format, read as `castaff read` reads it."""

from unittest.mock import patch

from castaff.readers.containers.one_event import one_event
from castaff.readers.pdf.__main__ import answer
from castaff.readers.reading import Reading
from castaff.readers.source import read_members

unconfined = patch("castaff.readers.pdf.confined", answer)
"""Spares a test that is not about confinement the start of a process for each PDF."""


def read_source(content: bytes) -> Reading:
    return one_event(read_members("", content))
