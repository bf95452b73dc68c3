"""`forecast`, which builds a `Forecast` from the state-space model or from one pinned fit."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from srgm_core.data import FailureData, InputError, check_kind, listed
from srgm_core.diagnostics import records_effort, trend
from srgm_core.estimation import EarlyEstimate, Fit
from srgm_core.forecasting.calendar.schedule import Schedule
from srgm_core.forecasting.calendar.testing_calendar import TestingCalendar, with_scheduled_effort
from srgm_core.forecasting.earlier import (
    comparable_releases,
    has_field_rows,
    slowed_later,
)
from srgm_core.forecasting.pinned import has_no_free_parameter, pinned_failures
from srgm_core.forecasting.process import Process, check_process
from srgm_core.forecasting.random_numbers import lattice
from srgm_core.forecasting.result import Forecast
from srgm_core.forecasting.state_space.constants import Constants, constants_for
from srgm_core.forecasting.state_space.history import History
from srgm_core.forecasting.state_space.paths import Paths
from srgm_core.forecasting.state_space.release_step import ShippedReleases, halving_time
from srgm_core.forecasting.state_space.sampling import STEPS, times_ahead

# The time steps of a curve with no free parameter: enough to match its closed forms.
_FINE_STEPS = 8192
# Waiting is said to help a release cycle if the median rate falls below this share of today's.
_CLEAR_FALL = 0.75


def forecast(
    data: FailureData,
    earlier: Iterable[FailureData] = (),
    *,
    process: Process = "test-phase",
    model: Fit | None = None,
    prior: EarlyEstimate | None = None,
    schedule: Schedule | None = None,
) -> Forecast:
    """Forecast the defects still to come. The same arguments always give the same forecast.

    Parameters
    ----------
    data
        The defects found so far, as counts or as failure times.
    earlier
        The product's earlier releases, oldest first. Those with `released` and later rows show how
        the rate steps at a release. In a test phase, all of them also inform the growth curves.
        A release in a unit of time that cannot be converted is left out.
    process
        How the team works: "test-phase" for a finished build, "release-cycle" for a release that
        is still being built, or "continuous" for a live product that ships all the time.
    model
        A fit of `data` to use alone. The odds then hold only if that model is true, and `earlier`
        and `prior` are not used.
    prior
        An estimate of the total, made before testing.
    schedule
        The days off, the changes in the team and the features to come.

    Returns
    -------
    Forecast

    Raises
    ------
    InputError
        If an argument is of the wrong kind, `process` is not one of the three, or `model` is a
        fit of other data or one that failed.

    Examples
    --------
    >>> data = FailureData.from_counts([9, 14, 11, 16, 12, 18, 13, 15], unit="week")
    >>> cycle = forecast(data, process="release-cycle")
    >>> low, middle, high = cycle.after_release([0.05, 0.5, 0.95], 4)
    >>> bool(20 < low < middle < high < 120), cycle.expects_growth
    (True, False)
    """
    releases: list[FailureData] = listed(earlier)
    if not all(isinstance(each, FailureData) for each in (data, *releases)):
        raise InputError("A forecast needs `FailureData`. Make it with `read` or `from_counts`.")
    if not isinstance(prior, EarlyEstimate | None):
        raise InputError("`prior` must be a range for the total. Pass `EarlyEstimate(low, high)`.")
    check_process(process)
    check_kind(schedule, Schedule | None, "schedule", "Schedule(holidays=[...])")
    schedule = schedule or Schedule()
    if model is None:
        tested = with_scheduled_effort(data, schedule)
        result = forecast_with(constants_for(process), tested, releases, process, prior)
    elif isinstance(model, Fit) and model.data == data:
        result = _pinned(model, process)
    else:
        raise InputError("`model` must be a curve's fit of the same data. Pass `fit(data, name)`.")
    calendar = TestingCalendar.of(result.data, schedule, result.clock == "effort")
    return replace(result, schedule=schedule, _calendar=calendar)


def forecast_with(
    constants: Constants,
    data: FailureData,
    earlier: Sequence[FailureData],
    process: Process,
    prior: EarlyEstimate | None = None,
) -> Forecast:
    """Forecast with the given constants, which cross-validation varies."""
    earlier = [] if process == "continuous" else comparable_releases(data, earlier)
    tested_alike = earlier if process == "test-phase" else []
    paths = Paths.of(data, process, constants, tested_alike, prior)
    direction = trend(data).direction
    if process == "test-phase":
        growth = direction == "slowing" or (direction != "unknown" and slowed_later(data, earlier))
    else:
        growth = direction == "slowing" and _falls_clearly(paths)
    if growth:
        paths = paths.with_decay()
    step, halving, shrinkage = None, None, 0.0
    if not has_field_rows(data):
        own = ShippedReleases.of(data, paths, earlier, process, constants)
        paths = paths.scaled(np.exp(own.shift_before_release(constants.release)))
        mean, spread = own.step_at_release(constants.release)
        step = np.exp(mean + spread * ndtri(lattice(11))) if spread else None
        halving, shrinkage = halving_time(data, constants), own.shrinkage(constants.release)
    failures = paths.cumulative.astype(np.float32)
    return Forecast(
        data=data,
        trend=direction,
        expects_growth=growth,
        dispersion=paths.dispersion,
        clock="effort" if records_effort(data) else "time",
        process=process,
        _testing=paths.testing,
        _failures=failures,
        _field_failures=None if step is None else failures * step.astype(np.float32),
        _field_halving=halving,
        _shrinkage=shrinkage,
        _field_pace=paths.history.field_pace,
    )


def _falls_clearly(paths: Paths) -> bool:
    """Return whether the median rate falls clearly within half the length of the history."""
    eighth = paths.history.length / 8
    later, now = paths.median_between(4 * eighth, 5 * eighth), paths.median_between(0, eighth)
    return later < _CLEAR_FALL * now


def _pinned(model: Fit, process: Process) -> Forecast:
    """Forecast with one fitted model alone."""
    history, direction = History.of(model.data), trend(model.data).direction
    on_time, is_exact = model.clock.key == "time", has_no_free_parameter(model)
    length = model.data.end if on_time else history.length
    testing = times_ahead(_FINE_STEPS if is_exact else STEPS) * length
    return Forecast(
        data=model.data,
        trend=direction,
        expects_growth=direction == "slowing",
        dispersion=1.0 if is_exact else model.dispersion,
        clock=model.clock.key,
        process=process,
        model=model.name,
        _testing=testing,
        _failures=pinned_failures(model, testing, np.random.default_rng(0)),
        _field_pace=1.0 if on_time else history.field_pace,
    )
