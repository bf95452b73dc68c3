import gc
import sqlite3
import uuid
from contextlib import nullcontext, suppress

import pytest
import sqlalchemy as sa
from hypothesis import settings

from tests.isolation import isolated_home
from tests.shared_results import sharing_results

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # Otherwise each full garbage collection walks every imported module.


@sa.event.listens_for(sa.Engine, "connect")
def _commit_without_waiting_for_the_disk(connection, _):
    """Waiting only guards against a power cut. Servers in other processes still wait."""
    if isinstance(connection, sqlite3.Connection):
        with suppress(sqlite3.DatabaseError):  # Leave a damaged file for the store to report.
            connection.execute("PRAGMA synchronous = OFF")


@pytest.fixture(autouse=True)
def home(tmp_path_factory):
    """The test's own SRGM_HOME. It does not exist yet, and most tests never make it."""
    with isolated_home(tmp_path_factory.getbasetemp() / f"home-{uuid.uuid4().hex}") as folder:
        yield folder


@pytest.fixture
def shared_results(request):
    """Reuse earlier tests' fits and forecasts, unless this test may patch the code behind them."""
    with nullcontext() if "monkeypatch" in request.fixturenames else sharing_results():
        yield
