"""The reports that support will see after a release, and the growth of use in words."""

from dataclasses import dataclass

import numpy as np

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.forecast import RANGE_LEVELS
from srgm_core import Criterion, FailureData, Forecast, Plan
from srgm_core.data import Floats
from srgm_core.planning import busiest_period, release_time, typical_row_length, use_within

# A judgement: more points than these crowd the chart.
_MOST_PERIODS = 30


@dataclass(frozen=True, eq=False)
class SupportForecast:
    """The reports after a release, as 5%, 50% and 95% points. Times count from the release."""

    data: FailureData
    release: float
    length: float
    """The support period."""
    ends: Floats
    """The ends of equal periods. The last may reach past `length`."""
    by_period: Floats
    """The reports in each of those periods."""
    total: Floats
    """The reports in the whole support period."""
    busiest: int
    """The period in which the most reports are likely."""


def support_forecast(forecast: Forecast, plan: Plan, length: float) -> SupportForecast:
    """Forecast the reports over a support period of `length`."""
    data, field = forecast.data, srgm.field_forecast(forecast, plan)
    step = typical_row_length(data)
    step *= max(np.ceil(length / step / _MOST_PERIODS), 1)
    edges = step * np.arange(max(np.ceil(length / step - 1e-9), 1) + 1)
    return SupportForecast(
        data=data,
        release=release_time(data, plan),
        length=length,
        ends=edges[1:],
        by_period=field.quantile(RANGE_LEVELS, edges[1:], since=edges[:-1]),
        total=field.quantile(RANGE_LEVELS, length),
        busiest=busiest_period(field, edges),
    )


def usage_words(data: FailureData, criterion: Criterion, plan: Plan) -> str | None:
    """Describe the growth of use that the verdict rests on, if it starts below full use."""
    if plan.usage is None or plan.usage.start == 1:
        return None
    period = criterion.period_for(data)
    worth = wording.percent(use_within(plan, period) / period)
    return (
        f"Use is taken to start at {wording.percent(plan.usage.start)} of its full level, and to "
        f"come near it after {wording.span(data, plan.usage.ramp)}. The period that “ready” "
        f"looks at holds only {worth} of full use, so the limit is easier to keep, and the "
        "busiest time may come after it."
    )
