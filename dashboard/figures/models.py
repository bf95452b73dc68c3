"""Fitted curves over the data, and the charts that check them."""

import numpy as np

from dashboard.analysis.models.fits import FittedCurves
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.figures import marks, timeline
from dashboard.figures.readiness import from_next_row
from dashboard.figures.theme import GREY, SERIES, Figure, Trace, axis, blank, dash, figure
from srgm_core import FailureData, Fit, Hindsight, Trend
from srgm_core.data import Floats
from srgm_core.diagnostics import residuals

# A curve is cut off above this multiple of the data. A judgement.
_HEADROOM = 2.2
# An estimate of the total is left out above this multiple of the defects found. A judgement.
_TOTAL_HEADROOM = 5
# About 95% of a right model's residuals lie within this many standard deviations.
_USUAL_RESIDUAL = 2
# A prediction within this share of the count is usually called good.
_GOOD_ERROR = 0.1
# Past this share of the chart's width, a guide's label goes on its left.
_ROOM_FOR_LABEL = 0.6
_OPEN_CIRCLES = {"color": GREY, "symbol": "circle-open", "size": 7, "line": {"width": 2}}


def cumulative(data: FailureData, curves: FittedCurves, forecast: Band | None = None) -> Figure:
    """Draw the running total with the curves and, from where they were fitted, the forecast."""
    lines = [(curves.times, fit.mean(curves.times)) for fit in curves.fits]
    traces = _curves_and_forecast(data, curves, lines, forecast, _HEADROOM * max(data.total, 1))
    at, used = np.array(timeline.places(data, data.time)), data.time <= curves.until
    found = marks.points(at, data.cumulative, "Found so far")
    traces.append(found | {key: found[key][: used.sum()] for key in "xy"})
    if not used.all():
        style = _OPEN_CIRCLES | {"size": found["marker"]["size"]}
        traces.append(marks.points(at[~used], data.cumulative[~used], "Found later", marker=style))
    return figure(
        traces, timeline.time_axis(data), timeline.total_axis(), _end_of_fit(data, curves, forecast)
    )


def per_interval(data: FailureData, curves: FittedCurves, forecast: Band | None = None) -> Figure:
    """Draw the defects per unit of time with the curves and the forecast."""
    ends, found = timeline.rates_found(data)
    bars = [timeline.found_rate(data)]
    if curves.until < data.end:
        at, used = np.array(timeline.places(data, ends)), ends <= curves.until
        later = marks.bars(at[~used], found[~used], "Found later", opacity=0.45)
        bars = [marks.bars(at[used], found[used], bars[0]["name"]), later]
    if forecast:
        forecast = from_next_row(data.until(curves.until), forecast)
    lines = [timeline.rates_expected(data, fit.mean, curves.times[-1]) for fit in curves.fits]
    traces = bars + _curves_and_forecast(data, curves, lines, forecast, _HEADROOM * found.max())
    guides = _end_of_fit(data, curves, forecast)
    return figure(
        traces, timeline.time_axis(data), timeline.rate_axis(data), guides, barmode="overlay"
    )


VIEWS = {"total": cumulative, "rate": per_interval}
"""The two charts of fitted curves, by their name in the address."""


def residual_bars(fit: Fit) -> Figure:
    """Draw a fit's residuals, with guides at two standard deviations."""
    data = fit.data
    times, heights = residuals(fit)
    trace = marks.bars(timeline.places(data, times), heights, "Residual")
    limits = [marks.horizontal(level) for level in (-_USUAL_RESIDUAL, _USUAL_RESIDUAL)]
    reach = 1.2 * max(_USUAL_RESIDUAL, float(np.abs(heights).max()))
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
    for i, replay in enumerate(replays):
        usable, name = replay.total <= _TOTAL_HEADROOM * data.total, replay.fits[0].name
        if usable.any():
            x, totals = timeline.places(data, replay.time), np.where(usable, replay.total, np.nan)
            traces.append(marks.line(x, totals, name, SERIES[i + 1], dash(i), mode="lines+markers"))
    if not traces:
        return blank("It has never had a usable estimate.")
    return figure([*traces, timeline.found_so_far(data)], timeline.time_axis(data), axis("Defects"))


def prediction_error(data: FailureData, replay: Hindsight) -> Figure:
    """Draw how far each earlier fit was from the latest count."""
    errors = marks.up_to(replay.relative_error, _TOTAL_HEADROOM)
    x, good = timeline.places(data, replay.time), np.full(len(errors), _GOOD_ERROR)
    traces = [
        marks.band(x, -good, good, f"Within {_GOOD_ERROR:.0%}", GREY),
        marks.line(x, errors, "Error", mode="lines+markers"),
    ]
    y = axis("Error", tickformat="+.0%", hoverformat="+.0%")
    return figure(traces, timeline.time_axis(data), y)


def _curves_and_forecast(
    data: FailureData,
    curves: FittedCurves,
    lines: list[tuple[Floats, Floats]],
    forecast: Band | None,
    top: float,
) -> list[Trace]:
    """Return the traces, each cut off at `top`. `lines` holds each curve's times and heights."""
    names = curves.names or [fit.name for fit in curves.fits]
    # On the Models page the first colour is the forecast's, as it is on Readiness.
    colours = SERIES if curves.names else SERIES[1:]
    traces = [
        marks.line(timeline.places(data, times), marks.up_to(y, top), name, colours[i], dash(i))
        for i, (name, (times, y)) in enumerate(zip(names, lines, strict=True))
    ]
    if forecast is None:
        return traces
    ahead = timeline.places(data, forecast.times)
    low, high = np.minimum([forecast.low, forecast.high], top)
    return [
        marks.band(ahead, low, high, "Its 90% range") | {"legendrank": 2},
        *traces,
        marks.line(ahead, marks.up_to(forecast.middle, top), "Forecast", width=4, legendrank=1),
    ]


def _end_of_fit(data: FailureData, curves: FittedCurves, forecast: Band | None) -> list[dict]:
    """Return a guide at the last row that was fitted, unless the chart ends there."""
    if forecast is None and curves.until >= curves.times[-1]:
        return []
    label = "Fitted up to here" if curves.until < data.end else "Latest data"
    side = "right" if curves.until < _ROOM_FOR_LABEL * data.end else "left"
    return [marks.vertical(timeline.place(data, curves.until), label, side=side)]
