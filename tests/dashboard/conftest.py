import logging

import pytest

from dashboard.app import create_app
from tests.dashboard.tab import Tab


@pytest.fixture
def tab(caplog):
    """The app, driven without a browser. An error in the server's log fails the test."""
    yield Tab(create_app())
    errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert [record.exc_text or record.msg for record in errors] == []
