"""The forecast's median and range over time, for the charts of Readiness and the report."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dashboard.analysis.forecast import RANGE_LEVELS, ForecastInputs, forecast_on
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.cache import cached
from srgm_core import Plan, planning
from srgm_core.data import Floats

# A judgement: half a year of weekly points, which is enough for a smooth line.
_MOST_POINTS = 26
# A judgement: two months of weekly rows.
_FEWEST_ROWS_AHEAD = 8
# A judgement: a chart runs this many times as far ahead as the last date that it marks.
_MARGIN_FACTOR = 1.25
_DAYS_A_WEEK = 7
# Monday to Friday.
_WORKING_SHARE = 5 / _DAYS_A_WEEK


@dataclass(frozen=True, eq=False)
class Band:
    """A forecast's median and 90% range at each of `times`."""

    times: Floats
    low: Floats
    middle: Floats
    high: Floats


def last_time_shown(briefing: Briefing) -> float:
    """Return a time far enough ahead to take in the planned date and the sign-off date."""
    data = briefing.data
    furthest = max(briefing.verdict.release, briefing.sign_off or 0) - data.end
    return data.end + max(
        _MARGIN_FACTOR * furthest, _FEWEST_ROWS_AHEAD * planning.typical_row_length(data)
    )


def after_release_by_date(inputs: ForecastInputs, briefing: Briefing) -> Band:
    """Return the defects after release for each release date. The planned date is among them."""
    return _after_release(inputs, briefing.plan, briefing.period, last_time_shown(briefing))


def coming_rates(inputs: ForecastInputs, briefing: Briefing) -> Band:
    """Return the defects per unit of time in each row, until the period after release ends."""
    last = (
        last_time_shown(briefing) if briefing.live else briefing.verdict.release + briefing.period
    )
    return rates_until(inputs, briefing.plan, last)


def coming_totals(inputs: ForecastInputs, briefing: Briefing) -> Band:
    """Return the running total of defects, if testing goes on."""
    return totals_until(inputs, briefing.plan.pace, last_time_shown(briefing))


@cached
def _after_release(inputs: ForecastInputs, plan: Plan, period: float, last: float) -> Band:
    forecast = forecast_on(inputs)
    dates = planning.working_dates(forecast, last, _MOST_POINTS)
    dates = np.union1d(dates, planning.release_time(inputs.data, plan))
    return Band(dates, *planning.defects_after_each(forecast, plan, dates, period, RANGE_LEVELS).T)


@cached
def rates_until(inputs: ForecastInputs, plan: Plan, last: float) -> Band:
    """Return the defects per unit of time in each row until time `last`."""
    data = inputs.data
    ahead, step = last - data.end, planning.typical_row_length(data)
    # Daily rows are forecast by the week, so that the band does not drop to 0 every weekend.
    if data.calendar.unit == "day" and (data.by_working_day or ahead >= 2 * _DAYS_A_WEEK):
        step = max(step, _DAYS_A_WEEK)
    step *= math.ceil(max(round(ahead / step), 1) / _MOST_POINTS)
    ends = data.end + step * np.arange(max(round(ahead / step), 2) + 1, dtype=np.float64)
    # The release is moved to the end of a row, so that no row mixes testing and use in the field.
    rows_to_release = round((planning.release_time(data, plan) - data.end) / step)
    plan = replace(plan, release=data.end + step * rows_to_release)
    counts = planning.defects_by_row(forecast_on(inputs), plan, ends, RANGE_LEVELS)
    return Band(ends[1:], *counts.T / (step * (_WORKING_SHARE if data.by_working_day else 1)))


@cached
def totals_until(inputs: ForecastInputs, pace: float, last: float) -> Band:
    """Return the running total from the last observation until time `last`."""
    times = planning.release_dates(inputs.data, last, _MOST_POINTS)
    further = forecast_on(inputs).quantile(RANGE_LEVELS, times, pace=pace)
    return Band(times, *(inputs.data.total + further).T)
