"""Fixes that work better or worse, and the reports that follow the release."""

from dashboard import wording
from dashboard.analysis.planning.support import Support
from dashboard.figures import marks
from dashboard.figures.planning import chance_by_date
from dashboard.figures.theme import GREY, Figure, axis, figure
from dashboard.figures.timeline import places
from srgm_core import FailureData
from srgm_core.data import Floats


def chances_compared(
    data: FailureData,
    dates: Floats,
    chances: tuple[Floats, Floats],
    confidence: float,
    release: float,
) -> Figure:
    """Draw the chance of being ready with fixes as they have been, and with the change."""
    drawn = chance_by_date(data, dates, chances[1], confidence, release)
    before = marks.line(places(data, dates), chances[0], "Fixes as so far", GREY, "dash")
    (after, point), layout = drawn["data"], drawn["layout"]
    traces = [before, after | {"name": "With the change"}, point]
    y = layout["yaxis"] | axis("Chance of being ready")
    return figure(traces, layout["xaxis"], y, layout["shapes"])


def reports_by_period(support: Support) -> Figure:
    """Draw the reports that support will see in each period after the release."""
    data, (low, middle, high) = support.data, support.each.T
    traces = [
        marks.band(support.ends, low, high, "90% range"),
        marks.line(support.ends, middle, "Likely", mode="lines+markers"),
    ]
    x = axis(f"{wording.plural(data.calendar.unit).capitalize()} after release")
    period = wording.stretch(data, support.ends[0])
    return figure(traces, x, axis(f"Reports per {period}"))
