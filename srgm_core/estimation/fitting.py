"""Fit one model, or fit many and rank them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, overload

import numpy as np

from srgm_core.data import FailureData, InputError, by_name, listed, number, time_text
from srgm_core.estimation.gaps.fitting import fit_gaps
from srgm_core.estimation.gaps.result import GapFit
from srgm_core.estimation.results.curve_fit import Fit
from srgm_core.estimation.results.diagnosis import Diagnosis, diagnose, with_overflow_checked
from srgm_core.estimation.results.mixture_classes import with_classes_checked
from srgm_core.estimation.solver.objectives import likelihood, objective_for
from srgm_core.estimation.solver.search import Optimum, Problem, solve
from srgm_core.models import (
    ALL_GAP_MODELS,
    CATALOGUE,
    Clock,
    Curve,
    DebuggingOption,
    GapKey,
    MeanValue,
    Modifiers,
    Switch,
    clock_to_fit_on,
    composed,
    curve_for,
)


@overload
def fit(data: FailureData, model: GapKey, **options: Any) -> GapFit: ...
@overload
def fit(data: FailureData, model: str | Curve = ..., **options: Any) -> Fit: ...
def fit(  # type: ignore[misc]
    data: FailureData,
    model: str | Curve = "goel-okumoto",
    *,
    method: str = "mle",
    clock: str | Clock = "time",
    change_points: Iterable[float] = (),
    switch: Switch = "rate",
    fixed: Mapping[str, float] | None = None,
    debugging: DebuggingOption = None,
    removals: bool = False,
    environment: bool = False,
) -> Fit | GapFit:
    """Fit one model to failure data. No starting values are needed.

    Parameters
    ----------
    data
        Counts per interval, or failure times.
    model
        A key, such as "weibull" or "jelinski-moranda", or the result of `mixture`. The error for
        an unknown key lists them all.
    method
        "mle" for maximum likelihood, or "ls" for least squares on the running total.
    clock
        What the curve runs on: "time", "effort", "coverage", "time-and-effort",
        "time-and-coverage", a `Usage`, or the `clock` of an `EffortFit` or a `CoverageFit`. If
        the data has a row for each weekday, "time" leaves out its weekends.
    change_points
        Times at which the model changes, in the data's unit, after 0 and before the data's end.
    switch
        What changes at each change point. With "rate", `b` becomes `b1`, `b2`… and the shape is
        shared. With "all", every parameter but `a` has a value in each segment.
    fixed
        Parameters to hold at given values, in the clock's units, such as {"b": 0.1}.
    debugging
        Allows for imperfect fixes: one `Debugging`, or one for each segment. For a mixture it may
        also map the numbers of classes, from 1, to either. Other classes are then fixed perfectly.
    removals
        With `debugging`, whether the data counts only the fixes that worked. By default it counts
        every failure seen, repeats included.
    environment
        Whether the last change point is a change of environment, with parameters `B` and `delta`.

    Returns
    -------
    Fit or GapFit
        A `GapFit` for a model whose rate steps with each failure, such as "jelinski-moranda".
        Read its `status` before its numbers.

    Raises
    ------
    InputError
        If an argument is of the wrong kind or out of range, the data lacks what the model or the
        clock needs, or the options do not go together. Data that merely fits badly raises nothing.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([31, 26, 22, 21, 14, 12, 12, 7, 6, 5, 3, 3])
    >>> fit = srgm.fit(data, "goel-okumoto")
    >>> fit.status, round(fit.total)
    ('ok', 177)
    >>> list(srgm.fit(data, "weibull", change_points=[6], switch="all").params)
    ['a', 'b1', 'k1', 'b2', 'k2']
    """
    held = by_name(fixed, "fixed", '{"b": 0.1}')
    modifiers = Modifiers(debugging, environment, switch, removals)
    return _fit_each(data, [model], method, clock, change_points, held, modifiers)[0]


def fit_all(
    data: FailureData,
    models: Iterable[str | Curve] | None = None,
    *,
    method: str = "mle",
    clock: str | Clock = "time",
    change_points: Iterable[float] = (),
    switch: Switch = "rate",
) -> tuple[Fit, ...]:
    """Fit many models and rank them. This is much faster than calling `fit` for each.

    Parameters
    ----------
    data
        Counts per interval, or failure times.
    models
        Keys, or results of `mixture`. The default is the 25 single curves in docs/models.md. An
        empty list gives no fits.
    method, clock, change_points, switch
        As for `fit`. They apply to every model.

    Returns
    -------
    tuple of Fit
        The best first: by AIC or, under "ls", by mean squared error. Failed fits come last. A gap
        model gives a `GapFit`.

    Raises
    ------
    InputError
        As for `fit`.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([4, 12, 19, 22, 18, 14, 9, 6, 3, 2])
    >>> [fit.model for fit in srgm.fit_all(data, ["goel-okumoto", "rayleigh"])]
    ['rayleigh', 'goel-okumoto']
    """
    chosen, modifiers = listed(models, CATALOGUE), Modifiers(switch=switch)
    fits = _fit_each(data, chosen, method, clock, change_points, {}, modifiers)
    return tuple(sorted(fits, key=_rank))


@np.errstate(all="ignore")
def loglik_of(model: MeanValue, data: FailureData, clock: Clock) -> float:
    """Return the log-likelihood of `data` under a curve with known parameters, run on `clock`."""
    objective = likelihood(data, clock)
    terms = objective.evaluate(model.curve, list(model.values))
    return -float(objective.cost(terms, np.log(model.mean(objective.span) + 1e-300)))


def checked_points(
    data: FailureData, change_points: Iterable[float], name: str = "change_points"
) -> tuple[float, ...]:
    """Return the change points in order. Raises InputError for a repeat, or one out of range."""
    if isinstance(change_points, str) or not isinstance(change_points, Iterable):
        raise InputError(f"`{name}` is {change_points!r}. Give a list of times, such as [6].")
    points = tuple(sorted(number(point, name) for point in change_points))
    for point in points:
        if not 0 < point < data.end:
            raise InputError(
                f"A change point at {time_text(point)} is outside the test. "
                f"Choose a time after 0 and before {time_text(data.end)}."
            )
    for earlier, later in pairwise(points):
        if earlier == later:
            raise InputError(f"The change point at {time_text(later)} is given twice. Remove one.")
    return points


def _rank(fit: Fit) -> tuple[float, int]:
    """Return the sort key of a fit. Of two that score alike, one with status "ok" comes first."""
    if fit.method == "mle":
        score = fit.aic
    else:
        freedom = len(fit.data) - fit.parameter_count
        score = fit.sse / freedom if freedom > 0 else math.inf
    usable = fit.status != "failed" and not math.isnan(score)
    return round(score, 3) if usable else math.inf, fit.status != "ok"


@np.errstate(all="ignore")
def _fit_each(
    data: FailureData,
    models: Sequence[str | Curve],
    method: str,
    clock: str | Clock,
    change_points: Iterable[float],
    fixed: Mapping[str, float],
    modifiers: Modifiers,
) -> list[Any]:
    """Return the fits of the gap models among `models`, and then those of the curves."""
    clock = clock_to_fit_on(data, clock)
    objective = objective_for(data, clock, method)
    points = checked_points(data, change_points)
    gap_keys = [model for model in models if isinstance(model, str) and model in ALL_GAP_MODELS]
    fits: list[Any] = [
        fit_gaps(data, ALL_GAP_MODELS[key], points, fixed, modifiers) for key in gap_keys
    ]
    if gap_keys and (method, clock.key) != ("mle", "time"):
        raise InputError(f'"{gap_keys[0]}" is fitted by "mle" on the "time" clock only. Use those.')
    plain = [
        curve_for(model) for model in models if not isinstance(model, str) or model not in gap_keys
    ]
    curves = [composed(curve, clock, points, modifiers) for curve in plain]
    problems = [Problem(curve, objective, curve.checked(fixed)) for curve in curves]
    for problem, optimum in zip(problems, solve(problems), strict=True):
        fitted = problem.mean_value(optimum.x)
        diagnosis = _diagnosis(problem, optimum, fitted)
        fits.append(
            Fit(
                data=data,
                model=fitted.curve.key,
                name=fitted.curve.name,
                method=method,
                status=diagnosis.status,
                parameter_count=1 + len(fitted.values) - len(problem.held),
                clock=clock,
                change_points=points,
                switch=modifiers.switch,
                loglik=-optimum.cost if method == "mle" else loglik_of(fitted, data, clock),
                _mean_value=fitted,
                _held=problem.held,
                _optimum=optimum,
                _diagnosis=diagnosis,
            )
        )
    return fits


def _diagnosis(problem: Problem, optimum: Optimum, fitted: MeanValue) -> Diagnosis:
    if not problem.objective.found and ("a" not in problem.held or "a" in problem.curve.held):
        reason = "No failures have been found, so there is nothing to estimate from."
        return Diagnosis("no-growth", reason, frozenset(fitted.params) - problem.held.keys())
    diagnosis = with_classes_checked(diagnose(problem, optimum, fitted), problem, fitted)
    return with_overflow_checked(diagnosis, fitted)
