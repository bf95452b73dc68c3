"""The defects to expect after release, by severity and by component."""

from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.cache import cached
from srgm_core import FailureData, Plan
from srgm_core.forecasting import data_by
from srgm_core.planning import Risk, risks


def groupings(data: FailureData) -> list[str]:
    """Return those of "severity" and "component" that divide the defects into several parts."""
    named = (name for name in ("severity", "component") if data.groups.get(name))
    return [name for name in named if data.total and len(data_by(data, name)) > 1]


@cached
def risks_on(inputs: ForecastInputs, grouping: str, plan: Plan, period: float) -> tuple[Risk, ...]:
    """Forecast each label's defects in the `period` after release."""
    return risks(forecast_on(inputs), grouping, plan, period)
