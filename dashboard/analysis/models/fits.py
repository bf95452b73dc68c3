"""Growth curves fitted to a project, ranked and replayed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

import srgm_core as srgm
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.analysis.models import scope
from dashboard.analysis.readiness.forecast_bands import Band, rates_until, totals_until
from dashboard.analysis.total import total_on
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import FailureData, Fit, Hindsight, HoldoutError, Plan, RecentFit, Trend
from srgm_core.data import Floats
from srgm_core.diagnostics import Direction, RankedFit, pooled_if_long, rank_fits
from srgm_core.estimation import mean_value_of
from srgm_core.forecasting import before_release
from srgm_core.models import clock_for

Interval = tuple[float, float]

# Enough points for a curve to look smooth across a laptop's screen.
CURVE_POINTS = 120
# The number of curves that are drawn when the page opens. More would hide one another.
LEADING_CURVES = 3
# Few enough refits to replay the whole catalogue in a second or two.
_PREQUENTIAL_STEPS = 7
# Enough refits for the chart of one model's record to show how it moved.
_HINDSIGHT_STEPS = 24


@dataclass(frozen=True)
class FitSetup:
    """The data, and how curves are fitted to it."""

    data: FailureData
    method: str = "mle"
    clock: str = "time"

    @classmethod
    def of(cls, data: FailureData, method: str = "mle", clock: str = "time") -> Self:
        """Return the setup for a project's data up to its release, pooled if it is very long."""
        return cls(pooled_if_long(before_release(data)), method, clock)


@dataclass(frozen=True)
class FitSummary:
    """A fit, with the range of its own total and its `reason`. Both are slow to work out."""

    fit: Fit
    total_range: Interval
    reason: str


@dataclass(frozen=True)
class FittedCurves:
    """Fits to the data up to `until`, to be drawn at `times`."""

    fits: tuple[Fit, ...]
    until: float
    times: Floats
    names: tuple[str, ...] = ()
    """For the legend, in place of the models' own."""


@cached
def ranking(setup: FitSetup) -> tuple[RankedFit, ...]:
    """Return every curve of the catalogue, best first."""
    return rank_fits(srgm.fit_all(setup.data, method=setup.method, clock=setup.clock))


def fixed_stock_fits(setup: FitSetup) -> list[Fit]:
    """Return the distinct fits whose curve has a fixed stock of faults, best first."""
    distinct = (entry.fit for entry in ranking(setup) if entry.is_distinct)
    return [fit for fit in distinct if mean_value_of(fit).curve.growth is None]


def fit_of(setup: FitSetup, model: str) -> Fit:
    """Return the fit of one model in the ranking."""
    return next(entry.fit for entry in ranking(setup) if entry.fit.model == model)


@cached
def summaries(setup: FitSetup) -> dict[str, FitSummary]:
    """Return each model's summary, by its key."""
    fits = (entry.fit for entry in ranking(setup))
    return {fit.model: FitSummary(fit, fit.interval(), fit.reason) for fit in fits}


@cached
def holdout_errors(setup: FitSetup) -> dict[str, HoldoutError]:
    """Return each model's error on the last tenth of the rows. Empty with too little data."""
    return srgm.holdout_errors(setup.data, method=setup.method, clock=setup.clock)


@cached
def parameter_ranges(setup: FitSetup, model: str) -> dict[str, Interval]:
    """Return the 90% interval of each parameter that the data determines."""
    fit = fit_of(setup, model)
    return {name: fit.interval(name) for name, value in fit.params.items() if np.isfinite(value)}


@cached
def curves(setup: FitSetup, models: tuple[str, ...], rows: int, drawn_to: float) -> FittedCurves:
    """Fit `models` to the first `rows` rows. The effort spent since then is taken as known."""
    data, clock = setup.data, clock_for(setup.data, setup.clock)
    part = data if rows >= len(data) else data.until(data.time[rows - 1])
    found = {f.model: f for f in srgm.fit_all(part, models, method=setup.method, clock=clock)}
    fits = tuple(found[model] for model in models if found[model].status != "failed")
    return FittedCurves(fits, part.end, np.linspace(0, drawn_to, CURVE_POINTS + 1))


def inputs_as_of(inputs: ForecastInputs, time: float) -> ForecastInputs:
    """Return what the project's forecast would have been made from at an earlier `time`."""
    if time >= inputs.data.end:
        return inputs
    known = inputs.data.until(time)
    return replace(inputs, data=known, pin=inputs.pin and inputs.pin.before(time), calendar=None)


def tested_inputs(project: Project) -> ForecastInputs:
    """Return the forecast's inputs, as they were at the release if the project has shipped."""
    return inputs_as_of(ForecastInputs.of(project), scope.tested_data(project).end)


def trend_direction(project: Project) -> Direction:
    """Return the trend by which the forecast goes, or went at the release."""
    return forecast_on(tested_inputs(project)).trend


def has_total(project: Project) -> bool:
    """Return whether the forecast expects the defects to end, or did so at the release."""
    return total_on(tested_inputs(project)) is not None


def forecast_band(project: Project, made_at: float, as_rate: bool) -> Band | None:
    """Return the forecast from the data up to time `made_at`, if testing goes on at its pace.

    There is none where it would cover no time, or rest on too little data to show a trend.
    """
    inputs, last = inputs_as_of(ForecastInputs.of(project), made_at), scope.chart_end(project)
    if made_at >= last or forecast_on(inputs).trend == "unknown":
        return None
    if as_rate:
        return rates_until(inputs, Plan(release=last), last)
    return totals_until(inputs, 1.0, last)


@cached
def trend(data: FailureData, clock: str | None = None) -> Trend:
    """Return `srgm.trend` of the data."""
    return srgm.trend(data, clock=clock)


@cached
def hindsight(setup: FitSetup, model: str, steps: int = _HINDSIGHT_STEPS) -> Hindsight:
    """Return the model as it would have been fitted at earlier rows."""
    return srgm.hindsight(setup.data, model, method=setup.method, clock=setup.clock, steps=steps)


def leading_totals(setup: FitSetup) -> list[Hindsight]:
    """Return the replays of the best few curves that have a fixed stock of faults."""
    return [hindsight(setup, fit.model) for fit in fixed_stock_fits(setup)[:LEADING_CURVES]]


def prequential_loglik(setup: FitSetup, model: str) -> float:
    """Return the model's score on data that it had not yet seen."""
    return hindsight(setup, model, _PREQUENTIAL_STEPS).prequential_loglik


@cached
def recent_fits(data: FailureData) -> dict[int, RecentFit]:
    """Return Schneidewind's fits, by the number of the method."""
    return {method: srgm.schneidewind(data.as_counts(), method=method) for method in (2, 3)}
