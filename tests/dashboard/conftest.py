import importlib.util
import logging
import shutil
import uuid

import pytest

from dashboard.app import create_app
from tests import servers
from tests.dashboard.tab import Tab
from tests.isolation import isolated_home


@pytest.fixture(scope="session")
def _shared_app(tmp_path_factory):
    """An app, and the empty store that it made. It uses whichever store each test names."""
    with isolated_home(tmp_path_factory.mktemp("empty-home")) as folder:
        return create_app(local=True), folder / "projects.sqlite"


@pytest.fixture
def tab(_shared_app, shared_results, home, caplog):
    """The app, driven without a browser. An error in the server's log fails the test."""
    app, empty_store = _shared_app
    if not home.exists():  # Copying is quicker than migrating.
        home.mkdir(mode=0o700)
        shutil.copy(empty_store, home)
    yield Tab(app)
    errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert [record.exc_text or record.msg for record in errors] == []


@pytest.fixture(scope="session")
def _postgres():
    servers.require(servers.postgres_folder(), "PostgreSQL (Debian: postgresql)")
    servers.require(importlib.util.find_spec("psycopg"), "the [postgres] extra")
    with servers.postgres() as server:
        yield server


@pytest.fixture
def postgres(_postgres, home, monkeypatch):
    """Point the store at a new, empty PostgreSQL database."""
    import psycopg

    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{_postgres.address}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    monkeypatch.setenv("DATABASE_URL", f"{_postgres.address}/{name}")
    return _postgres


@pytest.fixture(params=["sqlite", "postgres"])
def either_database(request):
    if request.param == "postgres":
        request.getfixturevalue("postgres")


@pytest.fixture
def redis(home, monkeypatch):
    servers.require(shutil.which("redis-server"), "Redis (Debian: redis-server)")
    servers.require(importlib.util.find_spec("celery"), "the [celery] extra")
    with servers.redis() as server:
        monkeypatch.setenv("REDIS_URL", server.address)
        yield server
