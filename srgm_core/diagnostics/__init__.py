"""Trend tests, and how well fits match and predict the data."""

from srgm_core.diagnostics.comparison import Standing, standings
from srgm_core.diagnostics.goodness import Criteria, criteria, residuals
from srgm_core.diagnostics.replay import Hindsight, cuts, hindsight
from srgm_core.diagnostics.trends import Trend, trend

__all__ = [
    "Criteria",
    "Hindsight",
    "Standing",
    "Trend",
    "criteria",
    "cuts",
    "hindsight",
    "residuals",
    "standings",
    "trend",
]
