"""Fitted curves over the data, and the charts that check them."""

import numpy as np

from dashboard.analysis.models.fits import FittedCurves
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.figures import marks, timeline
from dashboard.figures.theme import DASHES, GREY, SERIES, Figure, Trace, axis, blank, figure
from srgm_core import FailureData, Fit, Hindsight, Trend
from srgm_core.data import Floats
from srgm_core.diagnostics import residuals

# A curve that runs away leaves the chart at this multiple of the data, rather than flatten it.
_HEADROOM = 2.2
# The same for an estimate of the total, as a multiple of the defects found.
_TOTAL_HEADROOM = 5
# A last row shorter than this share of the others has an erratic rate, so it is drawn together
# with the row before it.
_FINISHED_SHARE = 0.75
_OPEN_CIRCLES = {"color": GREY, "symbol": "circle-open", "size": 7, "line": {"width": 2}}


def cumulative(data: FailureData, curves: FittedCurves, forecast: Band | None = None) -> Figure:
    """Draw the running total with the curves and, from where they were fitted, the forecast."""
    x, top = timeline.places(data, curves.times), _HEADROOM * max(data.total, 1)
    heights = [fit.mean(curves.times) for fit in curves.fits]
    traces = _curves_and_forecast(data, x, curves, heights, forecast, top)
    at, used = np.array(timeline.places(data, data.time)), data.time <= curves.until
    found = marks.points(at, data.cumulative, "Found so far")
    traces.append(found | {key: found[key][: used.sum()] for key in "xy"})
    if not used.all():
        style = _OPEN_CIRCLES | {"size": found["marker"]["size"]}
        traces.append(marks.points(at[~used], data.cumulative[~used], "Found later", marker=style))
    return figure(
        traces, timeline.time_axis(data), timeline.total_axis(), _end_of_fit(data, curves)
    )


def per_interval(data: FailureData, curves: FittedCurves, forecast: Band | None = None) -> Figure:
    """Draw the defects per unit of time with the curves and the forecast."""
    counted = data.as_counts()
    width = np.median(counted.widths)
    rows = np.arange(len(counted))
    if len(rows) > 2 and counted.widths[-1] < _FINISHED_SHARE * width:
        rows = np.delete(rows, -2)
    ends = np.append(counted.time[rows], np.arange(data.end + width, curves.times[-1], width)[:200])
    rates = [
        np.diff(fit.mean(np.append(0, ends))) / np.diff(ends, prepend=0) for fit in curves.fits
    ]
    if counted.by_working_day:
        rates = [rate * 7 / 5 for rate in rates]  # The curves run through the weekends too.
    worked = np.diff(np.cumsum(counted.widths_worked)[rows], prepend=0)
    found = np.diff(counted.cumulative[rows], prepend=0) / worked
    used = counted.time[rows] <= curves.until
    x = np.array(timeline.places(data, ends))
    at = x[: len(rows)]
    traces = [marks.bars(at[used], found[used], "Found")]
    if not used.all():
        traces.append(marks.bars(at[~used], found[~used], "Found later", opacity=0.45))
    traces += _curves_and_forecast(data, x, curves, rates, forecast, _HEADROOM * found.max())
    guides = _end_of_fit(data, curves)
    return figure(
        traces, timeline.time_axis(data), timeline.rate_axis(data), guides, barmode="overlay"
    )


def residual_bars(fit: Fit) -> Figure:
    """Draw a fit's residuals, with guides at two standard deviations."""
    data = fit.data
    times, surprises = residuals(fit)
    trace = marks.bars(timeline.places(data, times), surprises, "Residual")
    limits = [marks.horizontal(level) for level in (-2, 2)]
    reach = max(2.6, 1.1 * float(np.abs(surprises).max()))
    y = axis("Standard deviations", range=[-reach, reach], hoverformat=".1f")
    return figure([trace], timeline.time_axis(data), y, limits)


def running_laplace(data: FailureData, trend: Trend) -> Figure:
    """Draw the Laplace factor at each row, over the band in which it shows no trend."""
    x, edge = timeline.places(data, data.time), np.full(len(data), trend.threshold)
    traces = [
        marks.band(x, -edge, edge, "No clear trend", GREY),
        marks.line(x, trend.running_laplace, "Laplace factor"),
    ]
    return figure(traces, timeline.time_axis(data), axis("Laplace factor", hoverformat=".1f"))


def running_mean(data: FailureData, trend: Trend, title: str) -> Figure:
    """Draw the running mean, with `title` on its axis."""
    trace = marks.line(timeline.places(data, data.time), trend.running_mean, "Running mean")
    return figure([trace], timeline.time_axis(data), axis(title))


def total_history(data: FailureData, replays: list[Hindsight]) -> Figure:
    """Draw the total that each replayed model estimated at each time."""
    traces = []
    for replay, colour, dash in zip(replays, SERIES[1:], DASHES, strict=False):
        usable, name = replay.total <= _TOTAL_HEADROOM * data.total, replay.fits[0].name
        if usable.any():
            x, totals = timeline.places(data, replay.time), np.where(usable, replay.total, np.nan)
            traces.append(marks.line(x, totals, name, colour, dash, mode="lines+markers"))
    if not traces:
        return blank("There has been no usable estimate of the total.")
    return figure([*traces, timeline.found_so_far(data)], timeline.time_axis(data), axis("Defects"))


def prediction_error(data: FailureData, replay: Hindsight) -> Figure:
    """Draw how far each earlier fit was from the latest count."""
    errors = np.where(replay.relative_error <= _TOTAL_HEADROOM, replay.relative_error, np.nan)
    x, tenth = timeline.places(data, replay.time), np.full(len(errors), 0.1)
    traces = [
        marks.band(x, -tenth, tenth, "Within 10%", GREY),
        marks.line(x, errors, "Error", mode="lines+markers"),
    ]
    y = axis("Error", tickformat="+.0%", hoverformat="+.0%")
    return figure(traces, timeline.time_axis(data), y)


def _curves_and_forecast(
    data: FailureData,
    x: object,
    curves: FittedCurves,
    heights: list[Floats],
    forecast: Band | None,
    top: float,
) -> list[Trace]:
    """Return the traces, each cut off at `top`. The forecast has the first colour, as elsewhere."""
    names = curves.names or [fit.name for fit in curves.fits]
    colours = SERIES if curves.names else SERIES[1:]
    lines = [
        marks.line(x, np.where(y <= top, y, np.nan), name, colours[i], DASHES[i % len(DASHES)])
        for i, (name, y) in enumerate(zip(names, heights, strict=True))
    ]
    if forecast is None:
        return lines
    ahead = timeline.places(data, forecast.times)
    low, high = np.minimum([forecast.low, forecast.high], top)
    middle = marks.line(
        ahead, np.where(forecast.middle <= top, forecast.middle, np.nan), "Forecast"
    )
    middle["line"]["width"] = 4
    return [
        marks.band(ahead, low, high, "Its 90% range") | {"legendrank": 2},
        *lines,
        middle | {"legendrank": 1},
    ]


def _end_of_fit(data: FailureData, curves: FittedCurves) -> list[dict]:
    label = "Fitted up to here" if curves.until < data.end else "Latest data"
    side = "right" if curves.until < 0.6 * data.end else "left"
    return [marks.vertical(timeline.place(data, curves.until), label, side=side)]
