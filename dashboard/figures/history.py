"""Charts of what was said earlier: past verdicts, and a shipped release's frozen forecast."""

from collections.abc import Sequence

from dashboard.analysis.readiness.since_release import SinceRelease
from dashboard.figures import marks
from dashboard.figures.readiness import (
    FEW_TICKS,
    forecast_band,
    short_time_axis,
    time_from_release_axis,
)
from dashboard.figures.theme import BLUE, GREEN, GREY, ORANGE, RED, Figure, axis, figure
from dashboard.figures.timeline import places
from dashboard.store.settings import RecordedVerdict
from srgm_core import FailureData

_MARKERS = {
    "good": (GREEN, "circle"),
    "caution": (ORANGE, "diamond"),
    "bad": (RED, "x"),
    "neutral": (GREY, "square"),
}


def verdicts_chart(data: FailureData, verdicts: Sequence[RecordedVerdict]) -> Figure:
    """Draw each verdict's chance against the end of its data, or its forecast if none has a chance.

    Every verdict must have a time in `data`.
    """
    latest = verdicts[-1]
    has_chance = latest.chance is not None
    heights = [_height(each, has_chance) for each in verdicts]
    x = places(data, [each.as_of.time_in(data) for each in verdicts])
    traces = [marks.line(x, heights, "Trend", BLUE, hoverinfo="skip", showlegend=False)]
    tones_drawn: set[str] = set()
    for label, tone in {each.label: each.tone for each in verdicts}.items():
        rows = [row for row, each in enumerate(verdicts) if each.label == label]
        colour, symbol = _MARKERS[tone]
        # Two verdicts can share a tone, and the legend must still tell them apart.
        if tone in tones_drawn:
            symbol += "-open"
        tones_drawn.add(tone)
        style = {"marker": {"color": colour, "symbol": symbol, "size": 11}}
        traces.append(marks.points([x[i] for i in rows], [heights[i] for i in rows], label) | style)
    if not has_chance:
        return figure(traces, short_time_axis(data), axis("Defects forecast", **FEW_TICKS))
    needed = []
    if latest.criterion:
        needed.append(marks.horizontal(100 * latest.criterion.confidence, "Needed", GREEN))
    y = axis("Chance", range=[0, 108], ticksuffix="%", dtick=50)
    return figure(traces, short_time_axis(data), y, needed)


def since_release_chart(data: FailureData, since: SinceRelease) -> Figure:
    """Draw the running total of defects since the release against the frozen forecast."""
    traces = forecast_band(since.forecast.times, since.forecast) if since.forecast else []
    traces.append(marks.points(since.times[1:], since.found[1:].round(), "Found"))
    return figure(traces, time_from_release_axis(data), axis("Defects since release", **FEW_TICKS))


def _height(verdict: RecordedVerdict, as_chance: bool) -> float:
    if as_chance:
        return float("nan") if verdict.chance is None else 100 * verdict.chance
    return float("nan") if verdict.expected is None else verdict.expected[1]
