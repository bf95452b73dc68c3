"""The Upload page's charts of the data as it was read."""

from collections.abc import Collection

import numpy as np

from dashboard.figures import marks, timeline
from dashboard.figures.theme import BLUE, GREY, ORANGE, Figure, Trace, axis, figure
from srgm_core import FailureData

_MILLISECONDS_A_DAY = 86_400_000  # Plotly measures a bar on a date axis in milliseconds.
_BAR_WIDTH = 0.86  # As a share of its period, which leaves a gap between bars.


def as_read(data: FailureData, changed: Collection[int] = ()) -> Figure:
    """Return a bar for each row, exactly as the table has it. The `changed` rows stand out."""
    if data.kind == "times":
        traces = [timeline.found_so_far(data)]
        return figure(traces, timeline.time_axis(data), timeline.total_axis())
    marked = np.isin(np.arange(len(data)), list(changed))
    traces = [_bars(data, ~marked, "Found", GREY if changed else BLUE)]
    if marked.any():
        traces.append(_bars(data, marked, "New or changed", ORANGE))
    whole_numbers = {"dtick": 1, "range": [0, 4.2]} if data.failures.max() < 5 else {}
    found = axis("Defects found", **whole_numbers)
    return figure(traces, timeline.time_axis(data), found, barmode="overlay", legend=bool(changed))


def small_chart(data: FailureData) -> Figure:
    """Return the shape of one reading, small enough to stand beside the others."""
    every_row = np.ones(len(data), dtype=bool)
    is_times = data.kind == "times"
    bars = timeline.found_rate(data) if is_times else _bars(data, every_row, "Found", BLUE)
    x = {**timeline.time_axis(data, nticks=4), "title": None}
    return figure([bars], x, {"nticks": 4}, margin={"l": 30, "r": 8, "t": 6, "b": 36})


def _bars(data: FailureData, rows: np.ndarray, name: str, colour: str) -> Trace:
    """Draw each bar across its period, so that an unfinished week is visibly narrow."""
    days = data.calendar.days_per_unit if data.calendar.start else None
    widths = data.widths_worked[rows] * (days * _MILLISECONDS_A_DAY if days else 1)
    # A bar is placed at the end of its period. Numbered weeks are centred on their number instead.
    is_numbered = not days and not np.ptp(data.widths)
    offset = _BAR_WIDTH / 2 if is_numbered else (1 + _BAR_WIDTH) / 2
    return marks.bars(
        timeline.places(data, data.time[rows]),
        data.failures[rows],
        name,
        colour,
        width=(_BAR_WIDTH * widths).tolist(),
        offset=(-offset * widths).tolist(),
    )
