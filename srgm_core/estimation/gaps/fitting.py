"""Fit a gap model, and decide whether its optimum is a real estimate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from srgm_core.data import FailureData, InputError
from srgm_core.estimation.gaps.change_search import FEWEST_EACH_SIDE, best_change
from srgm_core.estimation.gaps.problem import GapProblem
from srgm_core.estimation.gaps.result import GapFit
from srgm_core.estimation.results.diagnosis import Status, moving_parameters
from srgm_core.estimation.solver.search import LARGEST_TOTAL_MULTIPLE, Optimum
from srgm_core.models import CONSTANT_BASELINE, Debugging, GapModel, Modifiers, checked_values

# A scaled value this close to its limit is taken to be at it.
_AT_LIMIT = 1e-5


class _GapDiagnosis(NamedTuple):
    """The diagnosis of a gap model's optimum."""

    status: Status
    reason: str
    shown: dict[str, float]
    """What `params` shows for those that are at a limit or undetermined."""


@np.errstate(all="ignore")
def fit_gaps(
    data: FailureData,
    model: GapModel,
    points: tuple[float, ...],
    fixed: Mapping[str, float],
    modifiers: Modifiers,
) -> GapFit:
    """Fit by maximum likelihood. The arguments are those of `fit`, with `points` checked."""
    _check_kind(data, model)
    fixed = {**fixed, **_held_by(modifiers, model)}

    @cache
    def solved(*at: float) -> tuple[GapProblem, Optimum | None]:
        problem = _checked(GapProblem(model, data, at, modifiers.switch), fixed)
        enough = data.total > len(problem.free) <= len(data)
        return problem, problem.solve() if enough else None

    def cost_at(point: float) -> float:
        optimum = solved(point)[1]
        return optimum.cost if optimum else math.inf

    searched, note = False, ""
    if model.searches_change and not points:
        switching = len(GapProblem(model, data, (data.end,), modifiers.switch).switching)
        change = best_change(data, model, switching, cost_at)
        if change is None:
            fewest = FEWEST_EACH_SIDE * switching
            note = f"It has no change: that takes {fewest} failures on each side."
        else:
            searched, points = True, (change,)
            note = "The change was searched for, so one is found even where there was none."
    problem, optimum = solved(*points)
    if optimum is None or not math.isfinite(optimum.cost):
        return _failed(problem, optimum, searched)
    status, reason, shown = _diagnosed(problem, optimum)
    if note and not searched and status == "ok":
        status = "boundary"
    diagnosis = _GapDiagnosis(status, f"{reason} {note}".strip(), shown)
    return _result(problem, optimum, problem.values_at(optimum.x), diagnosis, searched)


def _check_kind(data: FailureData, model: GapModel) -> None:
    if data.kind == model.data_kind:
        return
    if data.kind == "counts":
        raise InputError(
            f"{model.name} needs the time of each failure, and this data has counts per interval. "
            'Give failure times, or choose a curve such as "goel-okumoto".'
        )
    raise InputError(
        f"{model.name} needs counts per interval, and this data has failure times. "
        'Use `data.as_counts()`, or choose "geometric".'
    )


def _held_by(modifiers: Modifiers, model: GapModel) -> dict[str, float]:
    """Return the `p` that `debugging` stands for: the faults that a fix removes on balance."""
    debugging = modifiers.debugging
    if not (modifiers.environment or modifiers.removals):
        if debugging is None:
            return {}
        if model.inputs and isinstance(debugging, Debugging):
            return {"p": debugging.efficiency}
    raise InputError(
        'Of the gap models only "jelinski-moranda", "wagoner" and "littlewood" take `debugging`, '
        "one for the whole test, and none takes `environment` or `removals`. "
        "Leave it out, or use a curve."
    )


def _checked(problem: GapProblem, fixed: Mapping[str, float]) -> GapProblem:
    """Return `problem` with the `fixed` values held, or raise InputError if it cannot be posed."""
    model, data = problem.model, problem.data
    if problem.points:
        _check_points(problem)
    held = checked_values(model.name, (*problem.parameters, *model.inputs), fixed)
    if model.total and "N" in held:
        p = held.get("p", 1)
        if (lacking := data.total - model.total(N=held["N"], p=p)) > 1e-9:
            least = held["N"] + p * lacking
            raise InputError(f'"N" is below the faults already removed. Give {least:g} or more.')
    return replace(problem, held=held)


def _check_points(problem: GapProblem) -> None:
    model, data = problem.model, problem.data
    if not any(parameter.is_rate for parameter in model.parameters):
        raise InputError(f'{model.name} takes no change points. Use "jelinski-moranda".')
    if data.kind == "counts" and not np.isin(problem.points, data.time).all():
        raise InputError(f"{model.name} can change only at the end of an interval. Move the point.")
    rows = np.searchsorted(data.time, [0, *problem.points, data.end], side="right")
    if not np.diff(np.r_[0, data.cumulative][rows]).all():
        raise InputError("A change point leaves a stretch with no failure. Move or remove it.")


def _failed(problem: GapProblem, optimum: Optimum | None, searched: bool) -> GapFit:
    """Return a fit with status "failed". `optimum` is None if there was too little data to try."""
    if optimum is None:
        reason = "There must be more failures than parameters to estimate."
        if len(problem.data) < min(len(problem.free), problem.data.total):
            reason = "There must be at least as many intervals as parameters to estimate."
    elif problem.held:
        reason = "The held values cannot produce this data. Free one of them."
    else:
        reason = "This model cannot produce the data. Try another."
    size = len(problem.free)
    nowhere = Optimum(np.full(size, math.nan), math.inf, np.zeros((size, size)))
    values = {parameter.name: 1.0 for parameter in problem.model.inputs} | dict(problem.held)
    values |= {parameter.name: math.nan for parameter in problem.free}
    return _result(problem, nowhere, values, _GapDiagnosis("failed", reason, {}), searched)


def _result(
    problem: GapProblem,
    optimum: Optimum,
    values: dict[str, float],
    diagnosis: _GapDiagnosis,
    searched: bool,
) -> GapFit:
    free = {parameter.name for parameter in problem.free}
    return GapFit(
        data=problem.data,
        model=problem.model.key,
        name=problem.model.name,
        method="mle",
        change_points=problem.points,
        switch=problem.switch,
        status=diagnosis.status,
        loglik=-optimum.cost,
        parameter_count=len(free) + searched,
        _reason=diagnosis.reason,
        _problem=problem,
        _optimum=optimum,
        _values=values,
        _shown={name: value for name, value in diagnosis.shown.items() if name in free},
    )


def _diagnosed(problem: GapProblem, optimum: Optimum) -> _GapDiagnosis:
    """Return the status of an optimum, from which of its parameters lie at a limit."""
    model = problem.model
    scaled = {name: value.item() for name, value in problem.scaled(optimum.x).items()}
    growth = scaled.get(model.growth_parameter, math.nan)
    unknown = moving_parameters(problem.values_at, optimum, weak_too=len(scaled) > 3)
    shown = dict.fromkeys(unknown, math.nan)
    exponential = scaled.get("alpha", 1) < _AT_LIMIT
    if exponential:
        shown |= {"alpha": math.inf, "beta0": math.nan, "beta1": math.nan}
    if model.total and growth < 1 / LARGEST_TOTAL_MULTIPLE:
        # A rate for each fault vanishes as N grows.
        rates = [n for p in model.parameters if p.is_rate for n in problem.names_of(p.name)]
        shown |= dict.fromkeys(rates, math.nan) | {"N": math.inf}
        cause = "The gaps between failures are not growing"
        if model.baseline is not CONSTANT_BASELINE:
            cause = "The failures show no sign of running out"
        return _GapDiagnosis("no-growth", f"{cause}, so it gives no estimate of the total.", shown)
    if model.total and growth > 1 - _AT_LIMIT:
        reason = "It says that no fault is left. This model often says so too early."
        return _GapDiagnosis("boundary", reason, shown)
    if growth < _AT_LIMIT:
        reason = "The gaps between failures are not growing, so it reduces to a constant rate."
        return _GapDiagnosis("no-growth", reason, shown | {"beta1": 0.0, "phi": 1.0})
    if exponential:
        reason = "The gaps are exponential, so alpha has no limit and only their mean is known."
        return _GapDiagnosis("boundary", reason, shown)
    at_limit = [problem.free[index].name for index in optimum.at_limit]
    if shown := shown | dict.fromkeys(at_limit, math.nan):
        listed = ", ".join(sorted(shown))
        reason = (
            f"The best fit lies at the edge of this family: the data cannot determine {listed}."
        )
        return _GapDiagnosis("boundary", reason, shown)
    return _GapDiagnosis("ok", "", {})
