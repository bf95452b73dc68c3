"""Effort control (Kapur et al. 2011, section 5.10): the testing that it takes to reach a target."""

import math
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import (
    Floats,
    InputError,
    amounts,
    check_kind,
    check_level,
    floats,
    number,
    time_text,
)
from srgm_core.estimation import Fit, mean_value_of
from srgm_core.forecasting import ENDLESS, Forecast, chances_by_draw, representative_draws
from srgm_core.models import present_pace
from srgm_core.planning.dates import typical_row_length
from srgm_core.planning.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

# Amounts of testing between which a forecast is interpolated: each about 7% above the last.
_GRID_POINTS = 160
# The draws are summarised by this many of their quantiles, which keeps a chance within 0.3%.
_STRATA = 200


def effort_control(
    fit: Fit | Forecast,
    targets: ArrayLike,
    release_time: float,
    *,
    pace: float = 1.0,
    level: float = 0.8,
) -> "pd.DataFrame":
    """Find the testing effort that it takes to reach each target of defects found in all.

    Parameters
    ----------
    fit
        The result of `forecast`, or of `fit`. A forecast counts on from the defects found, follows
        its schedule and gives ranges. A fit counts on from its curve, as the book does.
    targets
        Totals of defects, those found so far included. For a forecast, each is rounded up.
    release_time
        The planned release, in the data's time. It may not be before the end of the data.
    pace
        The planned testing until then, as a multiple of the present pace. 0 or more.
    level
        For a forecast: the share of outcomes that the range holds, between 0 and 1.

    Returns
    -------
    pandas.DataFrame
        A row for each target. Effort is in the data's unit of effort if the forecast or fit runs on
        effort, and otherwise in time at the present pace.

        - `target`, and `faults_to_find` to reach it.
        - `effort_needed` from now. For a forecast, it gives even odds. Infinite if out of reach.
        - `effort_planned` until the release.
        - `effort_additional`: needed less planned, and at least 0.

        A forecast also gives:

        - `effort_needed_low` and `effort_needed_high`, the ends of the range. At the default
          level, they give a 10% and a 90% chance of reaching the target.
        - `chance` that the planned effort reaches the target.

    Raises
    ------
    InputError
        If an argument is of the wrong kind or out of range, or the fit has no curve.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> counts = [41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4]
    >>> data = srgm.FailureData.from_counts(counts, effort=[40] * 12)
    >>> table = srgm.effort_control(srgm.fit(data, clock="effort"), [230, 235, 250], 16)
    >>> table["effort_additional"].round().tolist()
    [0.0, 71.0, inf]
    >>> srgm.effort_control(srgm.forecast(data), [235], 16, pace=1.5)["effort_planned"].tolist()
    [240.0]
    """
    import pandas as pd

    return pd.DataFrame(effort_columns(fit, targets, release_time, pace, level))


def effort_columns(
    source: Fit | Forecast, targets: ArrayLike, release_time: float, pace: float, level: float
) -> dict[str, Floats]:
    """Return the columns of `effort_control` as arrays, without the cost of importing pandas."""
    check_kind(source, Fit | Forecast, "fit", "forecast(data)` or `fit(data, name)")
    check_kind(release_time, Real, "release_time", "data.calendar.time_at(day)")
    end = source.data.end
    if number(release_time, "release_time") < end:
        raise InputError(
            f"The release time is {time_text(release_time)}, and the data runs to "
            f"{time_text(end)}. "
            f"Give a time of {time_text(end, at_least=True)} or later."
        )
    check_level(level)
    plan = Plan(release=release_time, pace=pace)
    wanted = amounts(np.atleast_1d(floats(targets, "targets")), "targets")
    further: dict[str, Floats] = {}
    if isinstance(source, Fit):
        found, needed = float(source.mean(end)), _needed_by_fit(source, wanted)
        planned = pace * float(source.clock.reading(release_time) - source.clock.reading(end))
    else:
        found, unit = source.data.total, effort_per_testing(source)
        low, needed, high = unit * _needed_by_forecast(source, wanted, pace, level)
        planned = unit * planned_testing(source, plan)
        chance = _chances_of_reaching(source, wanted, source.expected([release_time], pace=pace))
        further = {"effort_needed_low": low, "effort_needed_high": high, "chance": chance[:, 0]}
    return {
        "target": wanted,
        "faults_to_find": np.maximum(wanted - found, 0),
        "effort_needed": needed,
        "effort_planned": np.full_like(wanted, planned),
        "effort_additional": np.maximum(needed - planned, 0),
        **further,
    }


def effort_per_testing(forecast: Forecast) -> float:
    """Return the effort in one unit of time at the present pace: 1 unless it runs on effort."""
    return present_pace(forecast.data) if forecast.clock == "effort" else 1.0


def planned_testing(forecast: Forecast, plan: Plan) -> float:
    """Return the testing from now to the planned release, in time at the present pace."""
    return float(forecast._testing_by(max(plan.release or 0, forecast.data.end), plan.pace))


def found_after(forecast: Forecast, testing: ArrayLike, level: float, pace: float = 1.0) -> Floats:
    """Return a quantile of the defects found in all, after each amount of further testing."""
    expected = forecast._expected_by_testing(np.asarray(testing, dtype=float), pace)
    return forecast.data.total + forecast._quantiles(level, expected)


def _needed_by_fit(fit: Fit, targets: Floats) -> Floats:
    if fit.status == "failed" or not fit.data.total:
        raise InputError(f"This fit has no curve to follow. {fit.reason}")
    # The curve carries on from where it is. Starting its learning term afresh, as the book's
    # equation 5.10.5 does, would about double the effort of the book's own example.
    return np.maximum(mean_value_of(fit).reading_at(targets) - fit.clock.reading(fit.data.end), 0)


def _needed_by_forecast(forecast: Forecast, targets: Floats, pace: float, level: float) -> Floats:
    """Return the low end, the median and the high end (rows) of each target's testing."""
    data = forecast.data
    grid = np.r_[0, np.geomspace(typical_row_length(data) / 20, ENDLESS * data.end, _GRID_POINTS)]
    chances = _chances_of_reaching(forecast, targets, forecast._expected_by_testing(grid, pace))
    wanted = (1 - level) / 2, 0.5, (1 + level) / 2
    needed = np.array([np.interp(wanted, row, grid, right=np.inf) for row in chances])
    return np.where(targets > data.total, needed.T, 0)


def _chances_of_reaching(forecast: Forecast, targets: Floats, expected: Floats) -> Floats:
    """Return the chance of reaching each target (rows), for each row of draws in `expected`."""
    typical = representative_draws(expected, _STRATA)
    return np.array(
        [
            1 - chances_by_draw(more - 1, typical, forecast.dispersion).mean(axis=-1)
            if more > 0
            else np.ones(len(typical))
            for more in (math.ceil(target) - forecast.data.total for target in targets)
        ]
    )
