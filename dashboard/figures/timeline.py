"""The time axis, in real dates where the data has them, and the observations drawn on it."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.figures.marks import bars, points
from dashboard.figures.theme import Axis, Trace, axis
from srgm_core import FailureData
from srgm_core.data import Floats
from srgm_core.planning import typical_row_length

_DAYS_PER_WEEK = 7
_WORKING_DAYS_PER_WEEK = 5
# More bars than this are too thin to see on a phone. A judgement.
_MOST_BARS = 120
# Failure times are counted in equal intervals with about this many failures each. A judgement.
_FAILURES_PER_BAR = 2
# The fewest and the most such intervals. A judgement.
_BARS_FOR_TIMES = (4, 25)
# Keeps a chart small when a release is planned very far ahead.
_MOST_STEPS_AHEAD = 200
# Months differ in length by up to a tenth, and each is still a whole row.
_WHOLE_ROW = 0.89


def time_axis(data: FailureData, **options: Any) -> Axis:
    """Return an axis of dates, or of the data's own unit if it has none."""
    if data.calendar.start is None:
        return axis(f"{data.calendar.unit.capitalize()} of testing", **options)
    formats = [
        {"dtickrange": [None, "M1"], "value": "%-d %b<br>%Y"},
        {"dtickrange": ["M1", None], "value": "%b<br>%Y"},
    ]
    return {"type": "date", "hoverformat": "%-d %b %Y", "tickformatstops": formats, **options}


def place(data: FailureData, t: float) -> str | float:
    """Return the position of time `t` on the time axis."""
    if data.calendar.start is None:
        return float(t)
    return (data.calendar.moment_at(t) - _drawn_early(data)).isoformat(" ", "seconds")


def _drawn_early(data: FailureData) -> timedelta:
    """Return how far before its moment a time is drawn.

    Time 1 is the midnight that ends week 1. Drawn a second early, it shows as that week's last day.
    A count for one day is drawn on that day's own tick, which is the midnight before.
    """
    is_daily = data.kind == "counts" and data.calendar.unit == "day"
    return timedelta(days=1) if is_daily else timedelta(seconds=1)


def places(data: FailureData, times: Any) -> list[str | float]:
    """Return `place` for each of `times`."""
    return [place(data, t) for t in np.asarray(times).tolist()]


def time_of(data: FailureData, position: str | float) -> float:
    """Return the time at a position that the browser reports, to the nearest day if dated."""
    if data.calendar.start is None:
        return float(position)
    moment = datetime.fromisoformat(str(position)) + _drawn_early(data) - timedelta(hours=12)
    return data.calendar.time_at(moment.date())


def found_so_far(data: FailureData, name: str = "Found so far") -> Trace:
    """Return the running total of defects as dots."""
    return points(places(data, data.time), data.cumulative, name)


def found_rate(data: FailureData, name: str = "Found") -> Trace:
    """Return `rates_found` as bars."""
    ends, rates = rates_found(data)
    if data.kind == "counts" and len(ends) < len(data):
        return bars(places(data, ends), rates, f"{name} (averaged)")
    trace = bars(places(data, ends), rates, name)
    if len(ends) == 1 and data.calendar.start:  # Plotly would make a lone bar 1 ms wide.
        length = data.calendar.moment_at(ends[0]) - data.calendar.moment_at(0)
        width = length / timedelta(milliseconds=1)
        trace |= {"width": width, "offset": -width}
    return with_unfinished_row(data, trace)


def with_unfinished_row(data: FailureData, trace: Trace) -> Trace:
    """Fade the last bar and mark it "so far" if its period is unfinished. Each row has one bar."""
    if not is_last_row_unfinished(data):
        return trace
    whole = len(trace["x"]) - 1
    marker = trace["marker"] | {"opacity": [1] * whole + [0.45]}
    return trace | {"marker": marker, "hovertext": [""] * whole + ["so far"]}


def is_last_row_unfinished(data: FailureData) -> bool:
    """Tell whether the data ends part of the way through a week, a month or such."""
    if data.kind != "counts":
        return False
    before = data.widths[-2] if len(data) > 1 else math.inf
    return bool(data.widths[-1] < _WHOLE_ROW * min(_whole_row_length(data), before))


def _whole_row_length(data: FailureData) -> float:
    """Return the length of a finished row. A lone row with dates stands for at least one unit."""
    usual = typical_row_length(data)
    return max(usual, 1) if len(data) == 1 and data.calendar.start else usual


def rates_found(data: FailureData, most: int = _MOST_BARS) -> tuple[Floats, Floats]:
    """Return the ends of at most `most` intervals, and the defects per unit of time in each."""
    ends, found, worked = _bar_intervals(data, most)
    return ends, found / worked


def rates_expected(
    data: FailureData, mean: Callable[[Floats], Floats], until: float
) -> tuple[Floats, Floats]:
    """Return what the running total `mean` expects in each bar of `found_rate`, and on to `until`.

    Like `rates_found`, the result is the intervals' ends and the defects per unit of time.
    """
    ends, _, worked = _bar_intervals(data, _MOST_BARS)
    step = float(np.median(np.diff(ends, prepend=0)))
    ahead = np.arange(ends[-1] + step, until + step / 2, step)[:_MOST_STEPS_AHEAD]
    share_worked = _WORKING_DAYS_PER_WEEK / _DAYS_PER_WEEK if data.by_working_day else 1
    ends, worked = np.r_[ends, ahead], np.r_[worked, np.full(len(ahead), share_worked * step)]
    return ends, np.diff(mean(np.r_[0, ends])) / worked


def _bar_intervals(data: FailureData, most: int) -> tuple[Floats, Floats, Floats]:
    """Return the ends of at most `most` intervals, with the defects and the time worked in each.

    An unfinished last row is given its whole length, so that its count is not scaled up.
    """
    counted = data.as_counts(int(np.clip(data.total // _FAILURES_PER_BAR, *_BARS_FOR_TIMES)))
    stride = math.ceil(len(counted) / most)
    if stride > 1 and data.calendar.unit == "day":
        week = _WORKING_DAYS_PER_WEEK if data.by_working_day else _DAYS_PER_WEEK
        stride = week * math.ceil(stride / week)
    # Counting back from the end leaves any short group at the start, where it matters least.
    last_rows = np.arange(len(counted))[::-stride][::-1]
    ends, totals = counted.time[last_rows], counted.cumulative[last_rows]
    worked = np.cumsum(counted.widths_worked)[last_rows]
    if stride == 1 and is_last_row_unfinished(data):
        to_come = _whole_row_length(data) - data.widths[-1]
        ends[-1] += to_come
        worked[-1] += to_come
    return ends, np.diff(totals, prepend=0), np.diff(worked, prepend=0)


def total_axis(**options: Any) -> Axis:
    """Return the axis of a running total of defects. It reaches 4, so that its ticks are whole."""
    return axis("Defects found in total", autorangeoptions={"include": 4}, **options)


def rate_axis(data: FailureData, what: str = "defect", **options: Any) -> Axis:
    """Return an axis such as "Defects per week"."""
    unit = "working day" if data.by_working_day else data.calendar.unit
    return axis(f"{wording.capitalised(wording.plural(what))} per {unit}", **options)
