"""Warnings that a verdict is less certain than its odds suggest, in plain sentences."""

from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from srgm_core.data import FailureData
from srgm_core.diagnostics import records_effort, sudden_silence, testing_in, trend
from srgm_core.forecasting import Forecast
from srgm_core.planning.dates import typical_row_length

# These thresholds are judgements. They change only the warnings, never the odds.
_FEW_PERIODS = 8
_FEW_DEFECTS = 20
# In standard deviations: enough of a fall for the eye to see, whether or not it is real.
_HINT_OF_SLOWING = 1.3
# The present pace of testing, as a share of its average.
_FALLEN_PACE = 0.75
# A change point in this last share of the test is recent.
_RECENT_SHARE = 0.3
# Data is stale when it is older than both of these.
_STALE_ROWS = 2
_STALE_DAYS = 14


def forecast_warnings(forecast: Forecast) -> list[str]:
    """Return warnings about too little data, a rate that is not slowing, and less testing."""
    data = forecast.data.as_counts()
    if forecast.trend == "unknown" and not sudden_silence(data):
        return []
    found = [_little_data(data), _not_slowing(forecast), _less_testing(data)]
    return [warning for warning in found if warning]


def recent_change_warning(
    data: FailureData, points: Sequence[float], when: Callable[[float], str]
) -> str | None:
    """Return a warning if the last change point is recent. `when` puts a time into words."""
    last = max(points, default=0.0)
    if last < (1 - _RECENT_SHARE) * data.end:
        return None
    return (
        f"The rate of finding defects changed after {when(last)}. "
        "It is too soon to know whether that will last."
    )


def stale_data_warning(data: FailureData, today: date) -> str | None:
    """Return a warning if the data ended long before `today`."""
    calendar = data.calendar
    if calendar.start is None or calendar.days_per_unit is None:
        return None
    age = (today - calendar.date_at(data.end)).days
    if age <= max(_STALE_DAYS, _STALE_ROWS * typical_row_length(data) * calendar.days_per_unit):
        return None
    return (
        f"The data ended {age // 7:,} weeks ago, and “now” means then. "
        "Bring it up to date before you decide."
    )


def _little_data(data: FailureData) -> str | None:
    if np.count_nonzero(testing_in(data)) < _FEW_PERIODS:
        return "Testing has only just begun, so each new count can move the answer a long way."
    if data.total < _FEW_DEFECTS:
        return "Few defects have been found, so one or two more can change the answer."
    return None


def _not_slowing(forecast: Forecast) -> str | None:
    if forecast.trend == "slowing":
        return _fall_not_relied_on(forecast)
    # A rise is ordinary in the other processes, and their odds already allow for it.
    if forecast.process != "test-phase":
        return None
    if forecast.expects_growth:
        return (
            "Defects are not slowing yet. The dates assume that they will, as they did in an "
            "earlier release after this stage."
        )
    if forecast.trend == "rising":
        return "Defects are coming in faster than before. They may well outrun this forecast."
    if forecast.trend == "steady" and trend(forecast.data).evidence_of_slowing > _HINT_OF_SLOWING:
        return "Defects may have begun to slow, but the fall is still within the ups and downs."
    return None


def _fall_not_relied_on(forecast: Forecast) -> str | None:
    """Say why defects that are slowing are not forecast to go on doing so."""
    if forecast.process == "continuous":
        return "Defects have fallen lately. In a live product, such a lull seldom lasts."
    if forecast.process == "release-cycle" and not forecast.expects_growth:
        return (
            "Defects have fallen, but this forecast assumes that new code is still going in. "
            "If none is, judge it as the test of a finished build."
        )
    return None


def _less_testing(data: FailureData) -> str | None:
    if sudden_silence(data):
        return (
            "Defects stopped very suddenly, so the forecast allows that testing may have paused or "
            "ended. Add the testing effort to the data to settle it."
        )
    if not records_effort(data):
        return None
    testing = testing_in(data)
    if not testing[-1]:
        return "No testing was recorded at the end of the data. The dates assume that it resumes."
    tested = testing > 0
    present_share = data.widths[tested].sum() / testing.sum()
    if present_share < _FALLEN_PACE:
        return (
            f"Testing has fallen to {present_share:.0%} of its average pace, so fewer defects "
            "partly reflect less looking."
        )
    return None
