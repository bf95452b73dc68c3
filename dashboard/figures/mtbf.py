"""The mean time between failures over the test, and the reliability demonstration chart."""

import numpy as np

from dashboard import wording
from dashboard.analysis.models.mtbf import Mtbf
from dashboard.figures import marks, timeline
from dashboard.figures.theme import GREEN, INK, ORANGE, RED, Figure, axis, figure
from srgm_core import Demonstration, FailureData

# The chart reaches this multiple of the latest MTBF. A judgement.
_HEADROOM = 2.5
# The demonstration chart always has room for this many failures, so that all three regions show.
_FEWEST_FAILURES_SHOWN = 8


def mtbf_over_time(data: FailureData, mtbf: Mtbf, unit: str, scale: float) -> Figure:
    """Draw the MTBF in `unit`, of which there are `scale` in one unit of the data's time."""
    now, so_far = mtbf.instantaneous, mtbf.cumulative
    x = timeline.places(data, now.times)
    # An S-shaped curve starts with a vast MTBF, so the later half sets the scale.
    later = np.r_[now.middle[len(x) // 2 :], so_far.middle[-1]]
    top = _HEADROOM * scale * float(np.median(later[np.isfinite(later)][-4:]))
    # Values are capped well above the chart, so that a line leaves it at the right slope.
    low, high = np.minimum(scale * np.array([now.low, now.high]), 2 * top)
    traces = [
        marks.band(x, low, high, "90% range"),
        marks.line(x, np.minimum(scale * now.middle, 2 * top), "Instantaneous"),
        marks.line(x, np.minimum(scale * so_far.middle, 2 * top), "Cumulative", ORANGE, "dash"),
    ]
    y = axis(f"MTBF, in {wording.plural(unit)}", range=[0, top])
    return figure(traces, timeline.time_axis(data), y)


def demonstration_chart(data: FailureData, test: Demonstration) -> Figure:
    """Draw the failures against the accept and reject regions, until a little past the decision."""
    shown_until = min(test.duration, 1.5 * (test.decided_at or test.duration))
    times = test.times[test.times <= shown_until]
    top = max(1.15 * len(times), _FEWEST_FAILURES_SHOWN)
    right = max(1.1 * shown_until, float(test.accept_after(top / 2)))
    failures = np.array([0, top])
    accept, reject = test.accept_after(failures), test.reject_before(failures)
    # Each region runs from its boundary to beyond the side of the chart.
    regions = ("Reject", reject, reject[0], RED), ("Accept", accept, right + accept[1], GREEN)
    traces = []
    for name, boundary, side, colour in regions:
        area = marks.band(failures, boundary, np.full(2, side), name, colour, opacity=0.22)
        traces.append(area | {"x": area["y"], "y": area["x"]})
    path = np.r_[0, times, shown_until], np.r_[np.arange(len(times) + 1), len(times)]
    steps = marks.line(*path, "Failures so far", INK)
    traces.append(steps | {"line": steps["line"] | {"shape": "hv"}})
    title = f"{wording.plural(data.calendar.unit).capitalize()} since the start"
    x, y = axis(title, range=[0, right]), axis("Failures", range=[0, top])
    return figure(traces, x, y)
