"""Trend tests, and how well fits match and predict the data."""

from srgm_core.diagnostics.comparison import Standing, standings
from srgm_core.diagnostics.goodness import GoodnessOfFit, goodness_of_fit, residuals
from srgm_core.diagnostics.replay import Hindsight, cuts, hindsight
from srgm_core.diagnostics.trends import Trend, trend

__all__ = [
    "GoodnessOfFit",
    "Hindsight",
    "Standing",
    "Trend",
    "cuts",
    "goodness_of_fit",
    "hindsight",
    "residuals",
    "standings",
    "trend",
]
