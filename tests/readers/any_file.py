"""A file of any format, read as `castaff read` reads it."""

from castaff.readers.containers.one_event import one_event
from castaff.readers.reading import Reading
from castaff.readers.source import read_members


def read_source(content: bytes) -> Reading:
    return one_event(read_members("", content))
