import importlib.util
import logging
import os
import shutil
import uuid

import pytest

from dashboard.app import create_app
from tests import servers
from tests.dashboard.tab import Tab


@pytest.fixture
def tab(caplog):
    """The app, driven without a browser. An error in the server's log fails the test."""
    yield Tab(create_app(local=True))
    errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert [record.exc_text or record.msg for record in errors] == []


def _require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Install {what} to run this test.")


@pytest.fixture(scope="session")
def _postgres():
    _require(servers.postgres_folder(), "PostgreSQL (Debian: postgresql)")
    _require(importlib.util.find_spec("psycopg"), "the [postgres] extra")
    with servers.postgres() as address:
        yield address


@pytest.fixture
def postgres(_postgres, home, monkeypatch):
    """Point the store at a new, empty PostgreSQL database."""
    import psycopg

    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{_postgres}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    monkeypatch.setenv("DATABASE_URL", f"{_postgres}/{name}")


@pytest.fixture(params=["sqlite", "postgres"])
def either_database(request):
    if request.param == "postgres":
        request.getfixturevalue("postgres")


@pytest.fixture
def redis(home, monkeypatch):
    _require(shutil.which("redis-server"), "Redis (Debian: redis-server)")
    _require(importlib.util.find_spec("celery"), "the [celery] extra")
    with servers.redis() as address:
        monkeypatch.setenv("REDIS_URL", address)
        yield
