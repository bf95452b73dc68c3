"""The fit with and without change points, and the evidence for them."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from dashboard.analysis.change_points import Comparison
from dashboard.analysis.events import Event
from dashboard.analysis.models.fits import CURVE_POINTS, FittedCurves
from dashboard.figures import marks, models, timeline
from dashboard.figures.theme import BLUE, GREEN, INK, PINK, RED, Figure, Trace, axis, figure, plain
from srgm_core import ChangePoints, FailureData, Fit
from srgm_core.diagnostics import change_tests, mean_without_last_change
from srgm_core.planning import typical_row_length

# The baseline is cut off above this multiple of the data. A judgement.
_HEADROOM = 5
# In characters: what fits beside a flag on a phone.
_LONGEST_FLAG = 24
# Flags take turns on this many levels, so that neighbours do not overlap.
_FLAG_LEVELS = 3
_STAGES = (("A change", BLUE), ("A second change", GREEN), ("A third change", PINK))


def with_and_without(
    comparison: Comparison,
    points: Sequence[float],
    events: Sequence[Event],
    view: str,
    until: float,
) -> Figure:
    """Draw both fits over the data, with a line at each of `points` and a flag at each event.

    The lines are its only shapes, in the order of `points`, because every shape can be dragged.
    """
    data = comparison.without.data
    named = {"With change points": comparison.changed} if points else {}
    named["With no change"] = comparison.without
    times = np.union1d(np.linspace(0, until, CURVE_POINTS), points)
    drawn = models.VIEWS[view](
        data, FittedCurves(tuple(named.values()), data.end, times, tuple(named))
    )
    if points:
        drawn["data"].append(_at_the_earlier_rate(comparison.changed, view, until))
    handles = [
        marks.vertical(timeline.place(data, t + line_offset(data, view)), "", RED) for t in points
    ]
    drawn["layout"]["shapes"] = [h | {"line": {"color": RED, "width": 3}} for h in handles]
    drawn["layout"]["annotations"] = [
        _flag(timeline.place(data, event.time + line_offset(data, view)), event.name, row)
        for row, event in enumerate(events)
        if event.time and 0 < event.time <= until
    ]
    return drawn


def _at_the_earlier_rate(fit: Fit, view: str, until: float) -> Trace:
    """Return the baseline for the time gained: the curve had the last change not happened."""
    data, point = fit.data, fit.change_points[-1]
    mean = partial(mean_without_last_change, fit)
    if view == "rate":
        times, heights = timeline.rates_expected(data, mean, until)
        times, heights, usual = (
            times[times >= point],
            heights[times >= point],
            data.total / data.end,
        )
    else:
        times = np.linspace(point, until, CURVE_POINTS)
        heights, usual = mean(times), data.total
    shown = marks.up_to(heights, _HEADROOM * usual)
    line = marks.line(timeline.places(data, times), shown, "At the earlier rate", GREEN, "dot")
    return line | {"uid": "earlier", "legendgroup": "earlier"}


def line_offset(data: FailureData, view: str) -> float:
    """Return how far to the right of its time a point is drawn.

    A bar is centred on the end of its row, so the line between two rows lies half a row later.
    """
    return typical_row_length(data) / 2 if view == "rate" and data.kind == "counts" else 0.0


def _flag(x: str | float, name: str, row: int) -> dict[str, object]:
    """Return an arrow with an event's name. `row` is the event's place in the list."""
    return {
        "x": x,
        "y": 0.84 - 0.1 * (row % _FLAG_LEVELS),
        "yref": "paper",
        "text": plain(name if len(name) <= _LONGEST_FLAG else f"{name[: _LONGEST_FLAG - 1]}…"),
        "ax": 0,
        "ay": -26,
        "arrowhead": 2,
        "arrowcolor": INK,
        "font": {"size": 12},
    }


def evidence(found: ChangePoints) -> Figure:
    """Draw the first test and each later one that found a point, with each point's range."""
    data = found.fit.data
    tests = change_tests(found)[: max(len(found.points), 1)]
    half = line_offset(data, "rate")
    top = 1.15 * max(1.1, *(test.strength.max() for test in tests))
    traces = [
        marks.band(
            timeline.places(data, [change.earliest - half, change.latest + half]),
            np.zeros(2),
            np.full(2, top),
            "90% range of the point",
            RED,
            opacity=0.12,
        )
        | {"showlegend": change is found.changes[0]}
        for change in found.changes
    ]
    traces += [
        marks.bars(timeline.places(data, test.times), test.strength, name, colour)
        for test, (name, colour) in zip(tests, _STAGES, strict=False)
    ]
    x = timeline.time_axis(data, range=timeline.places(data, [0, data.end]))
    y = axis("Strength of evidence", range=[0, top], hoverformat=".2f")
    return figure(traces, x, y, [marks.horizontal(1, "Chance rarely gets above this")])
