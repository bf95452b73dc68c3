"""The chart of an estimate made before testing."""

import numpy as np

from dashboard.figures.marks import band, line
from dashboard.figures.theme import Figure, axis, figure
from srgm_core import EarlyEstimate


def chance_by_total(estimate: EarlyEstimate) -> Figure:
    """Draw the chance that the total is no more than each number."""
    totals = np.linspace(0, max(1.25 * estimate.high, 2), 200)
    likely = np.linspace(estimate.low, estimate.high, 100)
    return figure(
        [
            line(totals, estimate.chance_of_at_most(totals), "Chance of no more than this"),
            band(likely, 0 * likely, estimate.chance_of_at_most(likely), "90% range"),
        ],
        axis("Defects that testing can find", hoverformat=",.0f"),
        axis("Chance", tickformat=".0%", hoverformat=".0%", range=[0, 1.02]),
    )
