"""Software reliability growth models.

The names in `__all__` are the public interface. The subpackages are internal and may change.
"""

from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics import Criteria, Hindsight, Trend, criteria, hindsight, trend
from srgm_core.estimation import Fit, RecentFit, fit, fit_all, schneidewind
from srgm_core.forecasting import Forecast, HeldRate, forecast, held_rate
from srgm_core.planning import BestRelease, Costs, Criterion, Plan, Verdict, assess, best_release
from srgm_core.reading import read

__version__ = "0.1.0"

__all__ = [
    "BestRelease",
    "Costs",
    "Criteria",
    "Criterion",
    "FailureData",
    "Fit",
    "Forecast",
    "HeldRate",
    "Hindsight",
    "InputError",
    "Plan",
    "RecentFit",
    "Trend",
    "Verdict",
    "assess",
    "best_release",
    "criteria",
    "fit",
    "fit_all",
    "forecast",
    "held_rate",
    "hindsight",
    "read",
    "schneidewind",
    "trend",
]
