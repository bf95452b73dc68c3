"""The forecast fan, the rate of defects, and the forecast's track record."""

from typing import Any

from dashboard import wording
from dashboard.analysis.readiness import Fan
from dashboard.figures import marks
from dashboard.figures.theme import BLUE, GREEN, GREY, RED, Figure, Trace, axis, figure
from dashboard.figures.timeline import (
    found_rate,
    found_so_far,
    place,
    places,
    rate_axis,
    time_axis,
    total_axis,
)
from srgm_core import FailureData, Verdict
from srgm_core.data import Floats
from srgm_core.forecasting import TrackRecord


def forecast_fan(data: FailureData, fan: Fan, verdict: Verdict) -> Figure:
    traces = [found_so_far(data), *_forecast(data, fan.times, fan.totals, verdict)]
    return figure(traces, time_axis(data), total_axis(), _dates(data, fan, verdict))


def rate_fan(data: FailureData, fan: Fan, verdict: Verdict) -> Figure:
    criterion = verdict.criterion
    limit = criterion.rate or (criterion.defects or 0) / criterion.period
    guide = marks.horizontal(limit, "Limit", GREEN)
    guide["label"] |= {"textposition": "end", "xanchor": "right"}  # Clear of the bars.
    traces = [found_rate(data), *_forecast(data, fan.times, fan.rates, verdict)]
    y = rate_axis(data, autorangeoptions={"include": 1.15 * limit})  # Room for the label.
    return figure(traces, time_axis(data), y, [guide] if limit else [])


def track_record_chart(data: FailureData, record: TrackRecord) -> Figure:
    x = places(data, record.made_at)
    traces = [
        marks.band(x, record.low, record.high, "90% range"),
        marks.line(x, record.middle, "Forecast"),
    ]
    missed = {"marker": {"color": RED, "size": 10, "symbol": "x"}}
    for name, chosen, style in (("Happened", record.held, {}), ("Missed", ~record.held, missed)):
        if chosen.any():
            at = places(data, record.made_at[chosen])
            traces.append(marks.points(at, record.happened[chosen], name) | style)
    ahead = wording.stretch(data, float(record.until[0] - record.made_at[0]))
    return figure(traces, time_axis(data), axis(f"Defects in the next {ahead}"))


def _forecast(data: FailureData, times: Floats, quantiles: Floats, verdict: Verdict) -> list[Trace]:
    """With too little data it would show only our assumptions, so it is left out."""
    return [] if verdict.trend == "unknown" else spread(data, times, quantiles)


def spread(data: FailureData, times: Floats, quantiles: Floats) -> list[Trace]:
    x, (lowest, low, middle, high, highest) = places(data, times), quantiles.T
    return [
        marks.band(x, lowest, highest, "90% range", opacity=0.2),
        marks.band(x, low, high, "50% range", opacity=0.32),
        marks.line(x, middle, "Forecast", BLUE),
    ]


def _dates(data: FailureData, fan: Fan, verdict: Verdict) -> list[dict[str, Any]]:
    """The dates that matter, labelled at the foot, where the fan never is."""
    named = (
        ("Planned", verdict.release, BLUE),
        ("Likely ready", verdict.likely, GREY),
        ("Safe from", verdict.assured, GREEN),
    )
    guides: list[dict[str, Any]] = []
    for label, t, colour in named:
        if t is not None and data.end < t <= fan.times[-1]:
            guide = marks.vertical(place(data, t), label, colour, side="left")
            guide["label"] |= {"textposition": "start", "yanchor": "bottom"}
            guides.append(guide | {"y0": 0.08 * len(guides)})
    return guides
