"""The charts of the Readiness page."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.forecast_bands import Band
from dashboard.figures import marks
from dashboard.figures.theme import (
    BLUE,
    DASHES,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    Axis,
    Figure,
    Trace,
    axis,
    figure,
    plain,
)
from dashboard.figures.timeline import (
    found_rate,
    found_so_far,
    place,
    places,
    rate_axis,
    rates_found,
    time_axis,
    total_axis,
    with_unfinished_row,
)
from dashboard.store.settings import unit_ratio
from srgm_core import FailureData
from srgm_core.data import Floats
from srgm_core.forecasting import LatestPeriod, TrackRecord
from srgm_core.planning import Risk, typical_row_length

# Latest release first. More lines than these cannot be told apart.
_EARLIER_COLOURS = (ORANGE, GREEN, PINK)
# A judgement: two months of weekly rows on each side of the ship date.
_FEWEST_ROWS_AROUND_RELEASE = 8
# A judgement: a year of weekly rows.
_LIVE_ROWS = 52
FEW_TICKS: dict[str, Any] = {"nticks": 5}
"""The options of an axis in a half-width chart."""


def after_release_chart(briefing: Briefing, band: Band) -> Figure:
    """Draw the defects after release against the release date, with the limit and the dates."""
    data, release = briefing.data, briefing.verdict.release
    traces = forecast_band(places(data, band.times), band)
    if expected := briefing.expected:
        label = f"{'Planned' if release > data.end else 'Now'}: {expected.middle:,}"
        # The label points away from the chart's right end, where that of the limit is.
        side = "top left" if release > (band.times[0] + band.times[-1]) / 2 else "top right"
        style = {"mode": "markers+text", "text": [label], "textposition": side}
        dot = marks.points([place(data, release)], [expected.middle], "This plan", hoverinfo="skip")
        traces.append(dot | style)
    guides = []
    if limit := _limit_in_period(briefing):
        guides.append(marks.horizontal(limit, "Limit", GREEN))
        guides[0]["label"] |= {"textposition": "end", "xanchor": "right"}
    if briefing.sign_off is not None and briefing.sign_off > data.end:
        guides.append(marks.vertical(place(data, briefing.sign_off), "Sign-off", side="left"))
    title = f"Defects in {wording.stretch(data, briefing.period)}"
    y = axis(title, autorangeoptions={"include": max(1.2 * (limit or 0), 4)}, **FEW_TICKS)
    x = short_time_axis(data)
    if data.calendar.start is None:
        x = axis(f"Release after {data.calendar.unit}", **FEW_TICKS)
    return figure(traces, x, y, guides, legend=False)


def rate_chart(data: FailureData, band: Band | None, release: float | None = None) -> Figure:
    """Draw the defects found in each row, the forecast of the coming rows, and the release."""
    traces = [found_rate(data)]
    if band:
        band = from_next_row(data, band)
        traces += forecast_band(places(data, band.times), band)
    guides = []
    if release is not None and release != data.end:
        guides.append(marks.vertical(place(data, release), "Release", side="left"))
    return figure(traces, short_time_axis(data), rate_axis(data, **FEW_TICKS), guides)


def live_chart(data: FailureData, band: Band | None, latest: LatestPeriod | None) -> Figure:
    """Draw a live product's last rows and its forecast, with the latest period's usual range."""
    ends, rates = (each[-_LIVE_ROWS:] for each in rates_found(data, len(data)))
    traces = [with_unfinished_row(data, marks.bars(places(data, ends), rates, "Found"))]
    if latest:
        length, edges = data.end - latest.start, places(data, [latest.start, data.end])
        low, high = (np.full(2, count / length) for count in (latest.usual_low, latest.usual_high))
        traces.append(marks.band(edges, low, high, "Usual range", GREEN))
    if band:
        traces += forecast_band(places(data, band.times), band)
    return figure(traces, short_time_axis(data), rate_axis(data, **FEW_TICKS))


def releases_chart(
    data: FailureData, release: float, band: Band | None, earlier: Mapping[str, FailureData]
) -> Figure:
    """Draw this release against `earlier` ones (oldest first), each with its ship date at 0."""
    ends, rates = rates_found(data)
    traces = [with_unfinished_row(data, marks.bars(ends - release, rates, "This release"))]
    if band:
        traces += forecast_band(band.times - release, band)
    # A long lead-in, or a long tail in the field, would squeeze the weeks that matter.
    least = _FEWEST_ROWS_AROUND_RELEASE * typical_row_length(data)
    first, last = -max(release, least), max((band.times if band else ends)[-1] - release, least)
    for name, colour, dash in zip(reversed(list(earlier)), _EARLIER_COLOURS, DASHES, strict=False):
        past = earlier[name]
        ratio, (past_ends, past_rates) = unit_ratio(past.calendar.unit, data), rates_found(past)
        since = ratio * (past_ends - (past.released or past.end))
        shown = (first <= since) & (since <= last)
        line = marks.line(since[shown], _smoothed(past_rates)[shown] / ratio, name, colour, dash)
        traces.append(line | {"line": line["line"] | {"width": 1.8}})
    x = time_from_release_axis(data)
    return figure(traces, x, rate_axis(data, **FEW_TICKS), [marks.vertical(0)])


def short_time_axis(data: FailureData) -> Axis:
    """Return a time axis with few labels. Days need no year, which the page's heading gives."""
    if data.calendar.start is None:
        return time_axis(data, **FEW_TICKS)
    days, *months = time_axis(data)["tickformatstops"]
    return time_axis(data, tickformatstops=[days | {"value": "%-d %b"}, *months], **FEW_TICKS)


def time_from_release_axis(data: FailureData) -> Axis:
    """Return the axis of a chart that has the release at 0."""
    units = wording.capitalised(wording.plural(data.calendar.unit))
    return axis(f"{units} from release", hoverformat="+.1~f", **FEW_TICKS)


def total_chart(data: FailureData, band: Band) -> Figure:
    """Draw the running total of defects, and its forecast."""
    traces = [found_so_far(data), *forecast_band(places(data, band.times), band)]
    return figure(traces, time_axis(data), total_axis())


def track_record_chart(data: FailureData, record: TrackRecord) -> Figure:
    """Draw past forecasts against what then happened."""
    band = Band(record.made_at, record.low, record.middle, record.high)
    traces = forecast_band(places(data, record.made_at), band)
    missed = {"marker": {"color": RED, "size": 10, "symbol": "x"}}
    for name, chosen, style in (("Happened", record.held, {}), ("Missed", ~record.held, missed)):
        if chosen.any():
            at = places(data, record.made_at[chosen])
            traces.append(marks.points(at, record.happened[chosen], name) | style)
    ahead = wording.stretch(data, float(record.until[0] - record.made_at[0]))
    return figure(traces, time_axis(data), axis(f"Defects in the next {ahead}"))


def forecast_band(x: Any, band: Band) -> list[Trace]:
    """Return a forecast's range and median at the positions `x`. One legend entry hides both."""
    group = {"legendgroup": "forecast"}
    hover = "%{y} (%{customdata[0]:,.3~r} to %{customdata[1]:,.3~r})"
    ends = np.column_stack([band.low, band.high]).tolist()
    return [
        marks.band(x, band.low, band.high, "90% range", opacity=0.2)
        | group
        | {"showlegend": False},
        marks.line(x, band.middle, "Forecast", customdata=ends, hovertemplate=hover) | group,
    ]


def risk_bars(risks: Sequence[Risk], title: str) -> Figure:
    """Draw the defects forecast for each severity or component, with their ranges."""
    low, middle, high = np.array([risk.defects for risk in risks]).T
    whiskers = {
        "array": marks.values(high - middle),
        "arrayminus": marks.values(middle - low),
        "color": GREY,
    }
    names = [plain(risk.label) for risk in risks]
    bars = marks.bars(names, middle, "Forecast, with its 90% range", BLUE, error_y=whiskers)
    return figure([bars], {"type": "category"}, axis(title), legend=True)


def from_next_row(data: FailureData, band: Band) -> Band:
    """Start the band at the next row, so that days forecast by the week leave no gap before it."""
    step = typical_row_length(data)
    if band.times[0] < data.end + 2 * step:
        return band
    rates = (np.insert(each, 0, each[0]) for each in (band.low, band.middle, band.high))
    return Band(np.insert(band.times, 0, data.end + step), *rates)


def _smoothed(rates: Floats) -> Floats:
    """Average each rate with its neighbours, so that several lines can be followed at once."""
    padded = np.pad(rates, 1, mode="edge")
    return (padded[:-2] + rates + padded[2:]) / 3


def _limit_in_period(briefing: Briefing) -> float | None:
    """Return the user's limit as a count in the period after release, if it can be one."""
    criterion = briefing.verdict.criterion
    if not briefing.has_limit:
        return None
    return criterion.rate * briefing.period if criterion.rate else criterion.defects
