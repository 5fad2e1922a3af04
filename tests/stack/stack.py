"""castaff on a database and a Redis of its own, as real processes."""

import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import redis

from tests.machine import POSTGRES_URL, lacking, program
from tests.servers import Site, free_port, on_postgres, wait_for

CELERY = ("celery", "-A", "castaff.config.celery")


@contextmanager
def database():
    name = f"castaff_test_{secrets.token_hex(4)}"
    try:
        server = psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        lacking("PostgreSQL (set CASTAFF_TEST_POSTGRES)")
    with server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Stack(Site):
    def __init__(self, folder, database_url, **environment):
        self.redis_server, self.redis_port = program("redis-server"), free_port()
        self.database_url = database_url
        self.workers = []
        super().__init__(
            folder,
            REDIS_URL=f"redis://127.0.0.1:{self.redis_port}/0",
            **on_postgres(database_url),
            **environment,
        )

    def start_redis(self):
        words = ("--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", "")
        self.redis_process = self.start(self.redis_server, *words, ready="Ready to accept")
        self.redis = redis.Redis("127.0.0.1", self.redis_port)

    def start_workers(self, count=2):
        for _ in range(count):
            words = ("worker", "--concurrency", "1", "-n", f"{secrets.token_hex(3)}@test")
            self.workers.append(self.start(*CELERY, *words, "--without-mingle", "--without-gossip"))

    def kill_workers(self):
        while self.workers:
            self.kill(self.workers.pop())

    def query(self, sql):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            return connection.execute(sql).fetchall()

    @contextmanager
    def stalled_at(self, table):
        """Hold up whoever writes to a table. Yields a function that waits for them."""
        waiting = (
            "SELECT pid FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        with psycopg.connect(self.database_url) as holder:
            holder.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
            yield lambda count=1: wait_for(
                lambda: len(found := self.query(waiting)) >= count and found[0][0],
                f"a writer of {table}",
            )
