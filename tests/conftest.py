import gc
import sqlite3
from contextlib import suppress

import pytest
import sqlalchemy as sa
from hypothesis import settings

from tests.isolation import isolated_home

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
def home(tmp_path):
    """The test's own SRGM_HOME, which does not exist yet."""
    with isolated_home(tmp_path / "srgm-home") as folder:
        yield folder
