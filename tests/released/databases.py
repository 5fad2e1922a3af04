"""Putting a stored SQLite file on either engine, and reading both by plain SQL."""

import sqlite3
from contextlib import closing

import psycopg
from django import db
from django.db.migrations.executor import MigrationExecutor

SQLITE_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
POSTGRES_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
MIGRATIONS = "SELECT app, name FROM django_migrations ORDER BY id"


def query(database, sql):
    """`database` is the path of an SQLite file, or the URL of a PostgreSQL database."""
    connect = psycopg.connect if isinstance(database, str) else sqlite3.connect
    with closing(connect(database)) as connection:
        return connection.execute(sql).fetchall()


def tables(database):
    sql = POSTGRES_TABLES if isinstance(database, str) else SQLITE_TABLES
    return [name for (name,) in query(database, sql)]


def row_counts(database):
    counts = (f"SELECT '{name}', COUNT(*) FROM {name}" for name in tables(database))
    return dict(query(database, " UNION ALL ".join(counts)))


def copy_to_postgres(stored, site, url):
    """Give an empty database the schema that the file's release had, and then the file's rows."""
    applied = query(stored, MIGRATIONS)
    site.do(_migrate_to, list(dict(applied).items()))
    assert set(query(url, MIGRATIONS)) == set(applied)
    # Foreign keys are deferred, so within one transaction the tables may come in any order.
    with closing(sqlite3.connect(stored)) as source, psycopg.connect(url) as target:
        target.execute("SET TIME ZONE 'UTC'")
        for table in tables(stored):
            _copy_table(source, target, table)


def _migrate_to(targets):
    MigrationExecutor(db.connection).migrate(targets)


def _copy_table(source, target, table):
    rows = source.execute(f"SELECT * FROM {table}")
    columns = [name for name, *_ in rows.description]
    quoted = ", ".join(f'"{name}"' for name in columns)
    target.execute(f"DELETE FROM {table}")
    with target.cursor().copy(f"COPY {table} ({quoted}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
    if "id" in columns:
        # From SQLite's own counter, so that a deleted row's id is not given out again.
        counter = source.execute("SELECT seq FROM sqlite_sequence WHERE name = ?", [table])
        (last,) = counter.fetchone() or (0,)
        target.execute(
            "SELECT setval(pg_get_serial_sequence(%s, 'id'), %s, false)", [table, last + 1]
        )
