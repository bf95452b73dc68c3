"""The connection to SQLite or PostgreSQL, with the schema brought up to date."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from dashboard import config
from dashboard.store.schema import REVISION

_ADVISORY_LOCK = int.from_bytes(b"srgm")  # Any number that other programs are unlikely to use.
_SQLITE_WAIT_SECONDS = 30  # For another writer to finish. Half of nginx's default timeout.
_engines: dict[tuple[int, str | Path], sa.Engine] = {}
_opening = threading.Lock()


def engine() -> sa.Engine:
    """Return this process's engine for the database that the environment names."""
    place = config.database_url() or config.home() / "projects.sqlite"
    key = os.getpid(), place  # A forked worker must not use its parent's connections.
    with _opening:
        if key not in _engines:
            opened = _sqlite(place) if isinstance(place, Path) else _postgres(place)
            _engines[key] = _migrated(opened)
        return _engines[key]


@atexit.register
def close() -> None:
    """Close this process's connections. They open again when they are next needed."""
    for key in [key for key in _engines if key[0] == os.getpid()]:
        _engines.pop(key).dispose()


@contextmanager
def exclusive(database: sa.Engine) -> Iterator[sa.Connection]:
    """Yield a transaction that waits for every other exclusive one, on any machine."""
    with database.begin() as connection:
        if database.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
        yield connection


def check_writable() -> None:
    """Raise unless the database answers and accepts writes. Nothing is changed."""
    with engine().begin() as connection:
        connection.execute(sa.text("DELETE FROM server_values WHERE 1 = 0"))


def migrate(database: sa.Engine, revision: str = "head") -> None:
    """Upgrade the schema in one transaction, by default to the newest revision."""
    # Alembic is slow to import, and most starts find the schema current.
    from alembic import command
    from alembic.config import Config

    alembic = Config()
    folder = Path(__file__).with_name("migrations")
    alembic.set_main_option("script_location", str(folder).replace("%", "%%"))
    with exclusive(database) as connection:
        alembic.attributes["connection"] = connection
        command.upgrade(alembic, revision)


def _migrated(database: sa.Engine) -> sa.Engine:
    """Return `database` with the current schema, or raise SetupError."""
    try:
        found = _revision(database)
        if found < REVISION:
            migrate(database)
    except sa.exc.DBAPIError as error:
        database.dispose()
        raise config.SetupError(
            f"The projects in {database.url.database} cannot be opened: {error.orig}. "
            "Check SRGM_HOME and DATABASE_URL, or restore a backup."
        ) from error
    if found > REVISION:
        database.dispose()
        raise config.SetupError(
            "These projects were saved by a newer version of srgm-dashboard. Upgrade this one."
        )
    return database


def _revision(database: sa.Engine) -> str:
    with database.connect() as connection:
        if not sa.inspect(connection).has_table("alembic_version"):
            return ""
        return connection.scalar(sa.text("SELECT version_num FROM alembic_version")) or ""


def _sqlite(file: Path) -> sa.Engine:
    # With SQLite's default journal, a commit is on the disk when it returns, and in this one file.
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not file.exists():
        file.touch(mode=0o600)
    url = sa.URL.create("sqlite", database=str(file))
    waiting = {"timeout": _SQLITE_WAIT_SECONDS}
    return sa.create_engine(url, connect_args=waiting, hide_parameters=True)


def _postgres(url: str) -> sa.Engine:
    try:
        from dashboard.store import postgres
    except ImportError:
        raise config.missing_extra("DATABASE_URL", "postgres") from None
    return postgres.create_engine(url)
