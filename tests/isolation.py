"""Keeps a test away from other tests' data, and from the user's own."""

import os
from contextlib import contextmanager

import pytest

from dashboard.cache import disk
from dashboard.store import database


@contextmanager
def isolated_home(folder):
    """Make `folder` the data folder, and hide the user's own databases and settings."""
    settings = {name for name in os.environ if name.startswith("SRGM_")} - {"SRGM_CHROMIUM"}
    with pytest.MonkeyPatch.context() as environment:
        for name in ("DATABASE_URL", "REDIS_URL", *settings):
            environment.delenv(name, raising=False)
        environment.setenv("SRGM_HOME", str(folder))
        environment.setenv("no_proxy", "127.0.0.1,localhost")
        try:
            yield folder
        finally:
            database.close()
            disk.close()
