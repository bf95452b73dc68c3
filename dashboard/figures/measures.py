"""Charts of fits on different measures of testing, and of defects against coverage."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.figures import marks, timeline
from dashboard.figures.theme import BLUE, SERIES, Figure, axis, dash, figure
from srgm_core import FailureData, Fit

# The curve is cut off above this multiple of the defects found. A judgement.
_HEADROOM = 3


def fitted_rates(
    data: FailureData, fits: Mapping[str, Fit], guides: Sequence[Mapping[str, Any]] = ()
) -> Figure:
    """Draw each fit's defects per unit of time. Running totals would all look alike."""
    lines = []
    for i, (name, fit) in enumerate(fits.items()):
        ends, rates = timeline.rates_expected(data, fit.mean, data.end)
        lines.append(marks.line(timeline.places(data, ends), rates, name, SERIES[i], dash(i)))
    found = timeline.found_rate(data) | {"opacity": 0.55}
    return figure([found, *lines], timeline.time_axis(data), timeline.rate_axis(data), guides)


def against_coverage(fit: Fit) -> Figure:
    """Draw the defects found against coverage, with the curve carried on to 100%."""
    data, shares = fit.data, np.linspace(0, 1, 101)
    covered, mean = fit.clock.reading(data.time), fit.mean_at(shares)
    mean = marks.up_to(mean, _HEADROOM * data.total)
    seen = shares <= covered[-1]
    beyond = shares >= shares[seen][-1]
    traces = [
        marks.line(shares[seen], mean[seen], fit.name),
        marks.line(shares[beyond], mean[beyond], "Carried on", BLUE, "dot"),
        marks.points(covered, data.cumulative, "Found so far"),
    ]
    x = axis("Coverage", tickformat=".0%", hoverformat=".0%", range=[0, 1.02])
    return figure(traces, x, timeline.total_axis())
