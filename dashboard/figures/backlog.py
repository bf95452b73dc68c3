"""Charts of the open defects, and of how long fixes take."""

from dashboard.analysis.readiness.backlog import BacklogForecast, FixDelayFits
from dashboard.figures import marks
from dashboard.figures.theme import GREEN, Figure, axis, figure
from dashboard.figures.timeline import found_so_far, places, time_axis
from srgm_core import FailureData


def open_defects_chart(data: FailureData, backlog: BacklogForecast, limit: int | None) -> Figure:
    """Draw the open defects so far, their forecast, and the user's limit if there is one."""
    x, (lowest, low, middle, high, highest) = places(data, backlog.times), backlog.quantiles.T
    traces = [
        marks.points(places(data, data.time), backlog.so_far, "Open"),
        marks.band(x, lowest, highest, "90% range", opacity=0.2),
        marks.band(x, low, high, "50% range", opacity=0.32),
        marks.line(x, middle, "Forecast"),
    ]
    guides = [] if limit is None else [marks.horizontal(limit, "Limit", GREEN)]
    return figure(traces, time_axis(data), axis("Open defects"), guides)


def found_and_fixed_chart(data: FailureData, delays: FixDelayFits) -> Figure:
    """Draw the running totals of defects found and fixed, with the best fit's curves."""
    assert data.fixed is not None
    x = places(data, delays.times)
    traces = [
        found_so_far(data, "Found"),
        marks.points(places(data, data.time), data.fixed.cumsum(), "Fixed", GREEN),
        marks.line(x, delays.found, "Found, fitted"),
        marks.line(x, delays.fixed, "Fixed, fitted", GREEN, "dash"),
    ]
    return figure(traces, time_axis(data), axis("Defects in total"))
