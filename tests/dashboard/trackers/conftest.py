from contextlib import ExitStack

import pytest

from dashboard.trackers import retries
from tests.dashboard.trackers import stand_ins


@pytest.fixture
def pauses(monkeypatch):
    """The waits that a fetch would have made, in seconds."""
    asked = []
    monkeypatch.setattr(retries, "sleep", asked.append)
    return asked


@pytest.fixture
def serve(monkeypatch, pauses):
    """Starts a stand-in, and points the environment at it."""
    with ExitStack() as running:

        def serve(kind, rows=None, page_size=20, ssl_context=None):
            rows = stand_ins.simulated_rows(70) if rows is None else rows
            stand_in = running.enter_context(kind(rows, page_size).serving(ssl_context))
            for name, value in stand_in.environment.items():
                monkeypatch.setenv(name, value)
            return stand_in

        yield serve


@pytest.fixture(params=stand_ins.KINDS)
def tracker(request, serve):
    """Each kind of stand-in in turn, with 70 issues on pages of 20."""
    return serve(request.param)
