"""Open defects, and defects or testing by severity, component or class."""

from collections.abc import Mapping, Sequence

import numpy as np

from dashboard.analysis.readiness.backlog import Laws, OpenDefects
from dashboard.figures import marks
from dashboard.figures.readiness import spread
from dashboard.figures.theme import BLUE, DASHES, GREEN, GREY, SERIES, Figure, axis, figure, plain
from dashboard.figures.timeline import found_so_far, places, time_axis, total_axis
from srgm_core import FailureData, Fit
from srgm_core.estimation import classes_of, mean_value_of
from srgm_core.planning import Risk

_NAMES = {"type": "category"}
_CURVE_POINTS = 80


def open_fan(data: FailureData, backlog: OpenDefects, limit: int | None) -> Figure:
    so_far = marks.points(places(data, data.time), backlog.so_far, "Open")
    guides = [] if limit is None else [marks.horizontal(limit, "Limit", GREEN)]
    traces = [so_far, *spread(data, backlog.times, backlog.fan)]
    return figure(traces, time_axis(data), axis("Open defects"), guides)


def found_and_fixed(data: FailureData, laws: Laws) -> Figure:
    assert data.fixed is not None
    x = places(data, laws.times)
    traces = [
        found_so_far(data, "Found"),
        marks.points(places(data, data.time), data.fixed.cumsum(), "Fixed", GREEN),
        marks.line(x, laws.found, "Found, fitted"),
        marks.line(x, laws.fixed, "Fixed, fitted", GREEN, "dash"),
    ]
    return figure(traces, time_axis(data), axis("Defects in total"))


def risk_bars(risks: Sequence[Risk], title: str) -> Figure:
    low, middle, high = np.array([risk.defects for risk in risks]).T
    whiskers = {
        "array": marks.values(high - middle),
        "arrayminus": marks.values(middle - low),
        "color": GREY,
    }
    names = [plain(risk.label) for risk in risks]
    bars = marks.bars(names, middle, "Forecast, with its 90% range", BLUE, error_y=whiskers)
    return figure([bars], _NAMES, axis(title), legend=True)


def split_bars(as_now: Mapping[str, float], best: Mapping[str, float], title: str) -> Figure:
    names = [plain(name) for name in best]
    traces = [
        marks.bars(names, list(as_now.values()), "Split as so far"),
        marks.bars(names, list(best.values()), "Best split", BLUE),
    ]
    return figure(traces, _NAMES, axis(title))


def class_curves(data: FailureData, fit: Fit) -> Figure:
    times = np.linspace(0, data.end, _CURVE_POINTS)
    x, readings = places(data, times), fit.clock.reading(times)
    classes = [
        marks.line(x, each.mean(readings), f"Class {number}", SERIES[number], DASHES[number])
        for number, each in enumerate(classes_of(mean_value_of(fit)), 1)
    ]
    traces = [found_so_far(data), marks.line(x, fit.mean(times), "All classes"), *classes]
    return figure(traces, time_axis(data), total_axis())
