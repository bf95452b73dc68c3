"""Effort curves drawn over the effort spent."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.analysis.models.fits import CURVE_POINTS
from dashboard.figures import marks, timeline
from dashboard.figures.theme import GREY, SERIES, Figure, Trace, axis, dash, figure
from srgm_core import EffortFit, FailureData
from srgm_core.data import Floats
from srgm_core.models import effort_clock

# A curve is cut off above this multiple of what the present pace leads to. A judgement.
_HEADROOM = 2.5


def spent_in_total(
    data: FailureData, fits: Mapping[str, EffortFit], until: float, label: str
) -> Figure:
    """Draw the running effort with each curve, to `until`, which is marked with `label`."""
    times, clock = np.linspace(0, until, CURVE_POINTS + 1)[1:], effort_clock(data)
    heights = {name: fit.cumulative(times) for name, fit in fits.items()}
    traces = [
        *_lines(data, times, heights, float(clock.reading(until))),
        *_at_present_pace(data, until, clock.reading([data.end, until])),
        marks.points(timeline.places(data, data.time), clock.reading(data.time), "Spent so far"),
    ]
    y = axis(f"{wording.capitalised(wording.plural(wording.effort_unit(data)))} in total")
    return figure(traces, timeline.time_axis(data), y, _end_guide(data, until, label))


def spent_per_row(
    data: FailureData, fits: Mapping[str, EffortFit], until: float, label: str
) -> Figure:
    """Draw each row's effort, with each curve's effort over a row that ends at each time."""
    clock, width = effort_clock(data), float(np.median(data.widths))
    times, spent = np.linspace(data.time[0], until, CURVE_POINTS), clock.pace(data.time)
    earlier = np.maximum(times - width, 0)
    heights = {
        name: (fit.clock.reading(times) - fit.clock.reading(earlier)) / (times - earlier)
        for name, fit in fits.items()
    }
    traces = [
        marks.bars(timeline.places(data, data.time), spent, "Spent"),
        *_lines(data, times, heights, spent.max()),
        *_at_present_pace(data, until, np.full(2, clock.onward_pace)),
    ]
    y = timeline.rate_axis(data, wording.effort_unit(data))
    return figure(traces, timeline.time_axis(data), y, _end_guide(data, until, label))


def _lines(
    data: FailureData, times: Floats, heights: Mapping[str, Floats], usual: float
) -> list[Trace]:
    x = timeline.places(data, times)
    return [
        marks.line(x, marks.up_to(y, _HEADROOM * usual), name, SERIES[i], dash(i))
        for i, (name, y) in enumerate(heights.items())
    ]


def _at_present_pace(data: FailureData, until: float, heights: Floats) -> list[Trace]:
    x = timeline.places(data, [data.end, until])
    return [marks.line(x, heights, "At the present pace", GREY, "dot")] if until > data.end else []


def _end_guide(data: FailureData, until: float, label: str) -> list[dict[str, Any]]:
    """Return a guide at the planned release if there is one, or else where the data stops."""
    at = timeline.place(data, until if label else data.end)
    return [marks.vertical(at, label or "Latest data", side="left")] if until > data.end else []
