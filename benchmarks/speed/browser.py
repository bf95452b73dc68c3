"""What a user waits for, timed inside Chromium against the real `srgm-dashboard` command."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from selenium import webdriver

from benchmarks.harness import Measure, milliseconds
from tests import servers
from tests.browser import chromium
from tests.browser.visitor import Visitor

_PAGES = ("readiness", "upload", "models", "change-points", "planning")
_SLIDERS = {
    "planning": ("planning-release", "planning-chance"),
    "models": ("models-rows", "models-chart"),
    "change-points": ("changes-point-1", "changes-chart"),
}
_STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")


def run() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _start_up(Path(folder))
        if chromium.MISSING:
            print(f"  Skipped: {chromium.MISSING}")
            return
        with _dashboard(Path(folder)) as origin, webdriver.Chrome(chromium.options()) as driver:
            visitor = Visitor(driver, origin)
            yield from _file_to_verdict(visitor)
            yield from _cached_pages(visitor)
            yield from _sliders(visitor)


@contextmanager
def _dashboard(home: Path) -> Iterator[str]:
    port = servers.free_port()
    command = [sys.executable, "-c", "from dashboard.cli import main; main()"]
    command += ["--port", str(port), "--no-browser"]
    environment = os.environ | {"SRGM_HOME": str(home)}
    with servers.running(command, says="The dashboard is at", env=environment):
        yield f"http://127.0.0.1:{port}"


def _start_up(home: Path) -> Iterator[Measure]:
    def start() -> None:
        with _dashboard(home) as origin:
            assert servers.Client(origin).get("/").status_code == 200

    imports = [sys.executable, "-c", "import dash, pandas, scipy.optimize"]
    ours, theirs = milliseconds(start), milliseconds(lambda: subprocess.run(imports, check=True))
    yield Measure("Start-up, to the first page served", ours, "ms")
    yield Measure(
        "... over importing dash, pandas and scipy.optimize", ours / theirs, "x", at_most=3
    )


def _timed(visitor: Visitor, action: str, *arguments: object) -> float:
    """Run one of the actions in `stopwatch.js`, and return the milliseconds that it took."""
    script = f"{_STOPWATCH}\nreturn {action}(...arguments)"
    elapsed = visitor.driver.execute_script(script, *arguments)
    visitor.settle()
    return elapsed


def _hundred_weeks(seed: int) -> str:
    weeks = np.arange(100)
    found = np.random.default_rng(seed).poisson(30 * np.exp(-weeks / 35))
    rows = (
        f"{date(2024, 1, 1) + timedelta(weeks=i)},{n},{35 + i % 9}" for i, n in enumerate(found)
    )
    return "\n".join(["Week starting,Defects,Test hours", *rows])


def _file_to_verdict(visitor: Visitor) -> Iterator[Measure]:
    times = []
    for seed in range(6):
        visitor.open("/upload")
        time.sleep(2)  # Nobody picks a file sooner.
        times.append(_timed(visitor, "fileToVerdict", _hundred_weeks(seed)))
    name = "A new 100-week file dropped, to the verdict drawn"
    yield Measure(name, statistics.median(times[1:]), "ms", at_most=2000)
    yield Measure("... the first time, on a new server and browser", times[0], "ms", at_most=2000)


def _cached_pages(visitor: Visitor) -> Iterator[Measure]:
    rounds = [{page: _timed(visitor, "openPage", page) for page in _PAGES[::-1]} for _ in range(6)]
    for page in _PAGES:
        usual = statistics.median(times[page] for times in rounds[1:])
        yield Measure(f"Cached page, click to first chart drawn: {page}", usual, "ms", at_most=300)


def _sliders(visitor: Visitor) -> Iterator[Measure]:
    for page, (slider, chart) in _SLIDERS.items():
        _timed(visitor, "openPage", page)
        if not visitor.find(f"#{slider}").is_displayed():
            visitor.press("Add a point")  # The search for change points suggested none.
        times = [_timed(visitor, "moveSlider", slider, chart) for _ in range(9)]
        name = f"Slider moved to a new place, to its chart redrawn: {page}"
        yield Measure(
            name, statistics.median(times), "ms", at_most=50 if page == "planning" else 100
        )
