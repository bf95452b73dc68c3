"""The charts of Release planning, except that of effort control."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard import wording
from dashboard.analysis.planning.support import SupportForecast
from dashboard.figures import marks
from dashboard.figures.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    SKY,
    Figure,
    axis,
    figure,
    plain,
    translucent,
)
from dashboard.figures.timeline import place, places, time_axis
from srgm_core import BestRelease, FailureData
from srgm_core.data import Floats
from srgm_core.planning import CostCurve


def chance_by_date(
    data: FailureData, dates: Floats, chances: Floats, confidence: float, release: float
) -> Figure:
    """Draw the chance of being ready. `assets/planning.js` moves its two traces and its guide."""
    curve = marks.line(places(data, dates), chances, "Chance of being ready")
    curve |= {"fill": "tozeroy", "fillcolor": translucent(BLUE, 0.1)}
    chance = float(np.interp(release, dates, chances))
    style: dict[str, Any] = {"marker": {"color": INK, "size": 13}, "hoverinfo": "skip"}
    point = marks.points([place(data, release)], [chance], "Release", **style)
    # With margins that are never widened, a slider's move takes one drawing and not two.
    y = axis("", range=[0, 1.1], tickformat=".0%", hoverformat=".0%", dtick=0.25, automargin=False)
    return figure(
        [curve, point],
        _release_axis(data, dates) | {"automargin": False},
        y,
        [marks.horizontal(confidence, f"{wording.confidence(confidence)} needed", GREEN)],
        legend=False,
        margin={"l": 48, "r": 20, "t": 8, "b": 52},
    )


def cost_by_date(
    data: FailureData, curve: CostCurve, best: BestRelease, budget: float | None, release: float
) -> Figure:
    """Draw the expected cost in its parts, with the cheapest dates and the budget."""
    x = places(data, curve.dates)
    parts = (
        ("Testing", curve.testing, SKY),
        ("Fixes in test", curve.test_fixes, GREEN),
        ("Fixes in the field", curve.field_fixes, ORANGE),
        ("Delay", curve.delay, PINK),
    )
    traces = [marks.line(x, curve.total, "Total", INK)]
    for name, cost, colour in parts:
        if cost.any():
            area = {"stackgroup": "parts", "fillcolor": translucent(colour, 0.45)}
            traces.append(marks.line(x, cost, name, line={"width": 0, "color": colour}) | area)
    dearer_date = None if best.date == best.cheapest_date else best.date
    best_dates = (
        ("Cheapest", best.cheapest_date, best.cheapest_cost, "circle"),
        ("Cheapest when ready", dearer_date, best.cost, "diamond"),
    )
    for name, date, amount, symbol in best_dates:
        if date is not None and date <= curve.dates[-1]:
            style = {"color": BLUE, "size": 11, "symbol": symbol}
            point = marks.points([place(data, date)], [amount], name, marker=style)
            traces.append(point | {"hoverinfo": "skip"})
    guides = [_release_guide(data, curve.dates, release)]
    # A budget far above every cost would squash the curves, so it is not drawn.
    if budget is not None and budget <= 2 * np.max(curve.total):
        limit = marks.horizontal(budget, "Budget")
        # A budget above every cost lies at the very top, where there is no room above it.
        limit["label"] |= {"yanchor": "top", "textposition": "middle", "xanchor": "center"}
        guides.append(limit)
    y = axis("Expected cost", tickformat="~s" if np.max(curve.total) >= 10_000 else "")
    return figure(traces, _release_axis(data, curve.dates), y, guides)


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


def reports_by_period(support: SupportForecast) -> Figure:
    """Draw the reports that support will see in each period after the release."""
    data, (low, middle, high) = support.data, support.by_period.T
    traces = [
        marks.band(support.ends, low, high, "90% range"),
        marks.line(support.ends, middle, "Likely", mode="lines+markers"),
    ]
    x = axis(f"{wording.plural(data.calendar.unit).capitalize()} after release")
    period = wording.stretch(data, support.ends[0])
    return figure(traces, x, axis(f"Reports per {period}"))


def split_bars(as_now: Mapping[str, float], best: Mapping[str, float], title: str) -> Figure:
    """Draw each component's testing under the split so far, and under the best split."""
    names = [plain(name) for name in best]
    traces = [
        marks.bars(names, list(as_now.values()), "Split as so far"),
        marks.bars(names, list(best.values()), "Best split", BLUE),
    ]
    return figure(traces, {"type": "category"}, axis(title))


def _release_axis(data: FailureData, dates: Floats) -> dict[str, Any]:
    """Return an axis of release dates that spans exactly `dates`."""
    x = time_axis(data, range=places(data, dates[[0, -1]]))
    if data.calendar.start is not None:
        return dict(x)
    return {**x, **axis(f"Release after {data.calendar.unit}")}


def _release_guide(data: FailureData, dates: Floats, release: float) -> dict[str, Any]:
    side = "left" if release > (dates[0] + dates[-1]) / 2 else "right"
    guide = marks.vertical(place(data, release), "Release", GREY, side=side)
    # At the foot, the label stays clear of the other guides' labels.
    guide["label"] |= {"textposition": "start", "yanchor": "bottom"}
    return guide
