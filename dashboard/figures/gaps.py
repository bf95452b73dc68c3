"""Charts of the gaps between failures."""

from collections.abc import Sequence

import numpy as np

from dashboard import wording
from dashboard.figures.marks import line, points
from dashboard.figures.theme import BLUE, DASHES, GREY, SERIES, Figure, axis, figure
from srgm_core import FailureData, NextFailure

# Older gaps say little about the next one, and would crowd the chart. A judgement.
_GAPS_SHOWN = 60


def recent_gaps(data: FailureData, waits: Sequence[float]) -> Figure:
    """Draw the recent gaps and the next. `waits` are its quantiles, from the end of the data."""
    numbers, gaps = np.arange(1, data.total + 1)[-_GAPS_SHOWN:], data.widths[-_GAPS_SHOWN:]
    low, middle, high = np.add(waits, data.end - data.time[-1])
    traces = [points(numbers, gaps, "Gap before each failure")]
    # A long tail would flatten the gaps, so the range may run off the top.
    top = 1.1 * max(gaps.max(), min(high, 2 * middle) if np.isfinite(middle) else 0)
    top = top or data.end
    if np.isfinite(middle):
        coming = [data.total + 1]
        whisker = line(coming * 2, [low, min(high, 2 * top)], "90% range", hoverinfo="skip")
        top = 1.05 * high if high < 2 * top else top
        traces += [points(coming, [middle], "Next", marker={"color": BLUE, "size": 11}), whisker]
    unit = wording.plural(data.calendar.unit).capitalize()
    return figure(traces, axis("Failure number"), axis(unit, range=[-0.03 * top, top]))


def u_plot(predictors: Sequence[NextFailure]) -> Figure:
    """Draw how often a failure had come, against the chance that each model gave it."""
    traces = [line([0, 1], [0, 1], "Perfect", GREY, "dot", hoverinfo="skip", showlegend=False)]
    for each, colour, dash in zip(predictors, SERIES, DASHES, strict=False):
        chances = np.linspace(0, 1, 101)
        happened = np.searchsorted(np.sort(each.u), chances, side="right") / len(each.u)
        traces.append(line(chances, happened, each.fit.name, colour, dash))
    shares = {"tickformat": ".0%", "hoverformat": ".0%", "range": [0, 1.01]}
    return figure(
        traces,
        axis("Chance given of a failure by then", **shares),
        axis("How often one had come", **shares),
    )
