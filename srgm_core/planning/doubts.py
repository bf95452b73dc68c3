"""Reasons to lean less on a verdict, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from srgm_core.data import FailureData
from srgm_core.forecasting import Forecast
from srgm_core.forecasting.history import records_effort, sudden_silence, testing_in

_FEW_PERIODS, _FEW_DEFECTS = 8, 20
_FALLEN_PACE = 0.75
_RECENT_SHARE = 0.3


def doubts(forecast: Forecast) -> list[str]:
    if forecast.trend == "unknown":
        return []
    data = forecast.data.as_counts()
    found = [_little_data(data), _not_slowing(forecast), _less_testing(data)]
    return [doubt for doubt in found if doubt]


def recent_change(data: FailureData, points: Sequence[float]) -> float | None:
    """The last of the change points, if too little testing has followed it to show its effect."""
    last = max(points, default=0.0)
    return last if last >= (1 - _RECENT_SHARE) * data.end else None


def _little_data(data: FailureData) -> str | None:
    if np.count_nonzero(testing_in(data)) < _FEW_PERIODS:
        return "Testing has only just begun, so each new count can move the answer a long way."
    if data.total < _FEW_DEFECTS:
        return "Few defects have been found, so one or two more can change the answer."
    return None


def _not_slowing(forecast: Forecast) -> str | None:
    if forecast.expects_growth and forecast.trend != "slowing":
        return (
            "Defects are not slowing yet. The dates assume that they will, as they did in an "
            "earlier release after this stage."
        )
    if forecast.trend != "rising":
        return None
    return "Defects are coming in faster than before. They may well outrun this forecast."


def _less_testing(data: FailureData) -> str | None:
    if sudden_silence(data):
        return (
            "Defects stopped very suddenly, so the forecast allows that testing may have paused. "
            "Add the testing effort to the data to settle it."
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
