"""Release decisions, read from a forecast."""

from srgm_core.planning.costs import BestRelease, CostCurve, Costs, best_release, cost_curve
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import horizon, release_dates, usual_step
from srgm_core.planning.doubts import doubts, recent_change, stale_data
from srgm_core.planning.plan import (
    Plan,
    chance_of_ready,
    coming_rates,
    defects_after,
    limit_chances,
    pace_needed,
    release_time,
    reliability,
)
from srgm_core.planning.verdict import Verdict, assess

__all__ = [
    "BestRelease",
    "CostCurve",
    "Costs",
    "Criterion",
    "Plan",
    "Verdict",
    "assess",
    "best_release",
    "chance_of_ready",
    "coming_rates",
    "cost_curve",
    "defects_after",
    "doubts",
    "horizon",
    "limit_chances",
    "pace_needed",
    "recent_change",
    "release_dates",
    "release_time",
    "reliability",
    "stale_data",
    "usual_step",
]
