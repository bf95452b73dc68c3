"""The data as it was read."""

from collections.abc import Collection

import numpy as np

from dashboard.figures import marks, timeline
from dashboard.figures.theme import BLUE, GREY, ORANGE, Figure, axis, figure
from srgm_core import FailureData


def as_read(data: FailureData, changed: Collection[int] = ()) -> Figure:
    """A bar for each row, exactly as the table has it. The `changed` rows stand out."""
    if data.kind == "times":
        traces = [timeline.found_so_far(data)]
        return figure(traces, timeline.time_axis(data), timeline.total_axis(), showlegend=False)
    places = np.array(timeline.places(data, data.time))
    marked = np.isin(np.arange(len(data)), list(changed))
    traces = [
        marks.bars(places[~marked], data.failures[~marked], "Found", GREY if changed else BLUE)
    ]
    if marked.any():
        traces.append(marks.bars(places[marked], data.failures[marked], "New or changed", ORANGE))
    whole_numbers = {"dtick": 1, "range": [0, 4.2]} if data.failures.max() < 5 else {}
    found = axis("Defects found", **whole_numbers)
    return figure(
        traces, timeline.time_axis(data), found, barmode="overlay", showlegend=bool(changed)
    )
