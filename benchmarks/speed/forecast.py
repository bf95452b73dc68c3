"""A forecast from scratch, and the server's time for each move of a planning slider."""

import os
import tempfile
import time
from collections.abc import Iterator
from unittest import mock

import numpy as np

import srgm_core as srgm
from benchmarks.harness import Measure, milliseconds
from dashboard.app import create_app
from dashboard.cache import disk
from dashboard.store import database, open_store
from srgm_core.models import draw_counts
from tests.dashboard.tab import Tab

_MOVES = 200


def run() -> Iterator[Measure]:
    found = draw_counts(40 * np.exp(-np.arange(100) / 35), seed=0, dispersion=3)
    data = srgm.FailureData.from_counts(found, unit="week")
    cases = {
        "Forecast and verdict, 100 intervals": lambda: srgm.forecast(data),
        "  with two earlier releases": lambda: srgm.forecast(data, [data.until(60), data]),
        "  from a pinned Weibull": lambda: srgm.forecast(data, model=srgm.fit(data, "weibull")),
    }
    for name, make in cases.items():
        yield Measure(name, milliseconds(lambda make=make: srgm.assess(make())), "ms", at_most=300)
    with tempfile.TemporaryDirectory() as home:
        with mock.patch.dict(os.environ, SRGM_HOME=home, DATABASE_URL="", REDIS_URL=""):
            waits = _slider_waits(data)
        database.close()
        disk.close()
    yield Measure("Planning slider, server time, median", float(np.median(waits)), "ms")
    slow = float(np.percentile(waits, 95))
    yield Measure("Planning slider, server time, 95th percentile", slow, "ms", at_most=30)


def _slider_waits(data: srgm.FailureData) -> list[float]:
    """For the request that redraws the answer, the figures and both charts."""
    app, waits = create_app(local=True), []
    serve = app.server.wsgi_app

    def timed(environ, start_response):
        started = time.perf_counter()
        body = b"".join(serve(environ, start_response))
        if b'"planning-answer"' in body:
            waits.append(1000 * (time.perf_counter() - started))
        return [body]

    tab, random = Tab(app), np.random.default_rng(0)
    tab.open(f"/projects/{open_store().create('Simulated', data).id}/planning")
    app.server.wsgi_app = timed
    positions = {
        "release": range(100, 150),
        "pace": np.arange(5, 81) / 20,
        "limit": range(60),
        "confidence": range(50, 100),
    }
    for name in np.resize(list(positions), _MOVES):
        tab.set(f"planning-{name}", random.choice(positions[name]).item())
    return waits
