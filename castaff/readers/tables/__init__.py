"""Tables as people have them, read into checked values."""

from castaff.readers.tables.by_kind import read_table
from castaff.readers.tables.kinds import KINDS, Column, TableKind
from castaff.readers.tables.options import AmbiguityError, MissingColumnsError, Options
from castaff.readers.tables.rows import BadRow, Row, Rows, SoundRows
from castaff.readers.tables.table import Table

__all__ = [
    "KINDS",
    "AmbiguityError",
    "BadRow",
    "Column",
    "MissingColumnsError",
    "Options",
    "Row",
    "Rows",
    "SoundRows",
    "Table",
    "TableKind",
    "read_table",
]
