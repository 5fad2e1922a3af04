"""Any file that announces an event, recognised by its content and never by its name."""

from castaff.readers.notice import read_notice
from castaff.readers.reading import Reading


def read_source(content: bytes) -> Reading:
    """Raises ReadError, and nothing else."""
    return read_notice(content)
