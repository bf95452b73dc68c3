"""The Procfile's server on loopback: the list of 200 projects, and 20 users moving sliders."""

import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from unittest import mock

import numpy as np

from benchmarks.harness import Measure, milliseconds
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.cache import disk
from dashboard.store import Project, database, open_store
from srgm_core import FailureData
from tests import servers
from tests.dashboard.planning_page import slide
from tests.dashboard.tab import Tab

PROJECTS, WEEKS = 200, 30
USERS = 20
LOADS = (("without a pause", 30, 0.0), ("once a second", 10, 1.0))
"""Each has a name, the seconds it lasts, and the seconds from one move to the next."""


def run() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as home:
        elsewhere = {"DATABASE_URL": "", "REDIS_URL": "", "SRGM_PROXY_USER_HEADER": ""}
        with mock.patch.dict(os.environ, elsewhere, SRGM_HOME=home), servers.gunicorn() as server:
            projects = [_simulated(seed) for seed in range(PROJECTS)]
            yield from _listing(server.address, projects)
            yield from _sliders(server.address, projects[:USERS])
        database.close()
        disk.close()


def _simulated(seed: int) -> Project:
    counts = np.random.default_rng(seed).poisson(30 * np.exp(-0.09 * np.arange(WEEKS)))
    data = FailureData.from_counts(counts, unit="week", start=date(2026, 1, 5))
    return open_store().create(f"Simulated {seed}", data)


def _listing(address: str, projects: list[Project]) -> Iterator[Measure]:
    tab, name = Tab(servers.Client(address)), f"List of {PROJECTS} projects"
    cold = milliseconds(lambda: tab.open("/"))
    yield Measure(f"{name}, cold cache, before the verdicts", cold, "ms", at_most=1000)
    started = time.perf_counter()
    for project in projects:
        project_briefing(project)
    yield Measure("  working out every verdict, once", time.perf_counter() - started, "s")
    yield Measure(f"{name}, as it opens", milliseconds(lambda: tab.open("/")), "ms", at_most=1000)

    def show_every_row() -> None:
        tab.props["projects-progress"]["data"]["rows"] = []
        tab.set("projects-all", True, prop="checked")

    every = milliseconds(show_every_row)
    assert tab.text("projects-list").count("Simulated") == PROJECTS
    yield Measure(f"{name}, “Show all”", every, "ms", at_most=1000)


def _sliders(address: str, projects: list[Project]) -> Iterator[Measure]:
    tabs = [Tab(servers.Client(address)) for _ in projects]
    for tab, project in zip(tabs, projects, strict=True):
        tab.open(f"/projects/{project.id}/planning")
    for name, seconds, gap in LOADS:
        with ThreadPoolExecutor(USERS) as pool:
            users = [pool.submit(_drag, tab, seed, seconds, gap) for seed, tab in enumerate(tabs)]
        waits = np.concatenate([user.result() for user in users])
        errors = int(np.isnan(waits).sum())
        yield Measure(
            f"{USERS} users moving sliders for {seconds} s, {name}: errors", errors, at_most=0
        )
        yield Measure("  moves answered each second", (len(waits) - errors) / seconds)
        for label, percent in (("median", 50), ("95th percentile", 95), ("longest", 100)):
            yield Measure(f"  {label} wait", 1000 * np.nanpercentile(waits, percent), "ms")


def _drag(tab: Tab, seed: int, seconds: float, gap: float) -> list[float]:
    """The wait for the server after each move comes to rest, or nan where it failed."""
    random, waits = np.random.default_rng(seed), []
    end = time.perf_counter() + seconds
    time.sleep(random.uniform(0, gap))
    while (started := time.perf_counter()) < end:
        slider = str(random.choice(["release", "pace"]))
        tab.props["notifications"]["sendNotifications"] = []
        try:
            stops = tab.props["planning-curves"]["data"]["stops"][slider]
            slide(tab, **{slider: float(random.choice(stops))})
            assert not tab.notifications
            waits.append(time.perf_counter() - started)
        except (AssertionError, OSError):
            waits.append(np.nan)
        time.sleep(max(0, started + gap - time.perf_counter()))
    return waits
