"""A site that starts from a released database."""

import gzip
import multiprocessing
import secrets
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.machine import ROOT
from tests.released import databases
from tests.servers import Site
from tests.stack.driver import set_up


def unpacked(name):
    return gzip.decompress(Path(__file__).with_name(f"{name}.gz").read_bytes())


def _visit(act, *arguments):
    from tests.released.visitor import Visitor

    return getattr(Visitor(), act)(*arguments)


class Upgraded(Site):
    """The named file, upgraded on SQLite, or in the empty PostgreSQL database at `url`."""

    def __init__(self, folder, name, url=None):
        super().__init__(folder, PYTHONPATH=str(ROOT))
        self.name, self.stored = name, folder / "stored.sqlite3"
        self.database = url or folder / "data" / "castaff.sqlite3"
        self.stored.write_bytes(unpacked(f"{name}.sqlite3"))
        if url:
            self.environment.update(DATABASE_URL=url, CASTAFF_SECRET_KEY=secrets.token_urlsafe(50))
            databases.copy_to_postgres(self.stored, self, url)
            self.run("manage", "migrate")
        else:
            self.run("restore", str(self.stored))
        spawn = multiprocessing.get_context("spawn")
        self._process = ProcessPoolExecutor(1, spawn, set_up, (self.environment,))

    def visit(self, act, *arguments):
        """Call a method of `Visitor`, in a process that has this site's environment."""
        return self._process.submit(_visit, act, *arguments).result(240)

    def __exit__(self, *exception):
        self._process.shutdown()
        super().__exit__(*exception)
