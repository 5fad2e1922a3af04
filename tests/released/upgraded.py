"""A site that starts from a released database."""

import gzip
from functools import cache
from pathlib import Path

from tests.released import databases
from tests.released.visitor import Visitor
from tests.servers import Site, on_postgres


def unpacked(name):
    return gzip.decompress(Path(__file__).with_name(f"{name}.gz").read_bytes())


_visitor = cache(Visitor)


def _visit(act, *arguments):
    return getattr(_visitor(), act)(*arguments)


class Upgraded(Site):
    """The named file, upgraded on SQLite, or in the empty PostgreSQL database at `url`."""

    def __init__(self, folder, name, url=None):
        super().__init__(folder)
        self.name, self.stored = name, folder / "stored.sqlite3"
        self.database = url or folder / "data" / "castaff.sqlite3"
        self.stored.write_bytes(unpacked(f"{name}.sqlite3"))
        if url:
            self.environment |= on_postgres(url)
            databases.copy_to_postgres(self.stored, self, url)
            self.run("manage", "migrate")
        else:
            self.run("restore", str(self.stored))

    def visit(self, act, *arguments):
        """Call a method of `Visitor`, in a process of this site."""
        return self.do(_visit, act, *arguments)
