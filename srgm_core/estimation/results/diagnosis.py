"""Decide whether an optimum is a real estimate, and which parameters the data determines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from srgm_core.data import Floats
from srgm_core.estimation.solver.objectives import TimeLikelihood
from srgm_core.estimation.solver.search import LARGEST_TOTAL_MULTIPLE, Optimum, Problem
from srgm_core.models import MeanValue

Status = Literal["ok", "no-growth", "boundary", "failed"]
"""Whether a fit is a plain estimate. See `Fit` for the meaning of each value."""

# The thresholds below are judgements, unless they say otherwise.

# The cost is flat along a direction with this curvature or less. It is just above rounding error.
_FLAT_CURVATURE = 2e-4
# At this curvature, a move across the whole starting grid (2 units) costs 0.1 of log-likelihood.
_WEAK_CURVATURE = 0.05
# The length of the step, in coordinates, that tests which parameters a direction moves.
_TEST_STEP = 0.1
# A parameter is undetermined if that step, along a flat direction, changes it by this share.
_FLAT_CHANGE = 2e-3
# The same along a weak direction. This is a factor of 1.6 over 2 units.
_WEAK_CHANGE = 0.025
# The same for a short step in from a limit.
_LIMIT_CHANGE = 0.2
# A search with many optima may stop this far short of a bound that it is heading for.
_NEAR_BOUND = 0.01
# exp() of more than this overflows a float.
_LARGEST_LOG = 708
# The curve is a spike if its rate at a failure is this many times that halfway to its neighbours.
_SPIKE_RATIO = 10


@dataclass(frozen=True)
class Diagnosis:
    """Whether an optimum is a usable estimate, and which of its parameters are not."""

    status: Status
    reason: str = ""
    """Why the status is not "ok", for the user."""
    undetermined: frozenset[str] = frozenset()
    """The parameters that the data cannot determine."""
    at_zero: frozenset[str] = frozenset()
    """The parameters whose estimate is exactly 0."""


@np.errstate(all="ignore")
def diagnose(problem: Problem, optimum: Optimum, fitted: MeanValue) -> Diagnosis:
    """Return the diagnosis of `optimum`, at which the curve is `fitted`."""
    curve, objective = problem.curve, problem.objective
    estimated = frozenset(("a", *curve.names)) - problem.held.keys()
    if not np.isfinite(optimum.cost) or np.isnan(fitted.log_a):
        reason = "No curve of this family can produce the data. Free a held value, or try another."
        return Diagnosis("failed", reason, estimated)
    if objective.observations < len(estimated):
        reason = (
            f"It has {len(estimated)} parameters, so it needs at least {len(estimated)} "
            "separate observations. Add data, or choose a simpler model."
        )
        return Diagnosis("failed", reason, estimated)
    at_zero = frozenset(
        parameter.name
        for index, parameter in enumerate(problem.free)
        if parameter.lower_included
        and index in optimum.at_limit
        and _grows_inward(problem, optimum, index)
    )
    unknown = undetermined_parameters(problem, optimum) - at_zero
    if (unknown or optimum.at_limit) and _is_a_spike(problem, fitted):
        reason = (
            "Its likelihood has no maximum on these times: it grows without end as the curve "
            "narrows to a spike on one failure. Choose another model."
        )
        return Diagnosis("failed", reason, estimated)
    if "a" in estimated:
        most = LARGEST_TOTAL_MULTIPLE * objective.found
        a_is_huge = fitted.log_a > np.log(most)
        if fitted.total > most if curve.finite else a_is_huge and "a" in unknown:
            reason = _why_no_total(fitted, objective.span)
            return Diagnosis("no-growth", reason, unknown | {"a"}, at_zero)
        if curve.finite and a_is_huge:
            # The total is fine, but it is a vanishing share of `a`.
            unknown |= {"a"}
    if not unknown and not optimum.at_limit:
        return Diagnosis("ok")
    return Diagnosis("boundary", _why_boundary(problem, optimum, unknown), unknown, at_zero)


def with_overflow_checked(diagnosis: Diagnosis, fitted: MeanValue) -> Diagnosis:
    """Mark as undetermined any parameter beyond the range of a float, such as the b of b·tᵏ."""
    pairs = zip(fitted.curve.parameters, fitted.values, strict=True)
    logs = {"a": fitted.log_a} | {p.name: value for p, value in pairs if p.logged}
    lost = {name for name, log in logs.items() if abs(log) > _LARGEST_LOG} - diagnosis.undetermined
    if not lost or diagnosis.status not in ("ok", "boundary"):
        return diagnosis
    reason = f"In this unit of time {min(lost)} is too extreme to write down. Try another unit."
    return replace(
        diagnosis,
        status="boundary",
        reason=f"{diagnosis.reason} {reason}".strip(),
        undetermined=diagnosis.undetermined | lost,
    )


def undetermined_parameters(problem: Problem, optimum: Optimum) -> frozenset[str]:
    """Return the parameters of a curve, `a` included, that the data cannot determine."""
    multimodal = problem.curve.multimodal
    unknown = moving_parameters(
        lambda x: problem.mean_value(x).params, optimum, weak_too=multimodal
    )
    if multimodal:
        unknown |= {
            parameter.name
            for parameter, x in zip(problem.free, optimum.x, strict=True)
            if not parameter.axis.low + _NEAR_BOUND < x < parameter.axis.high - _NEAR_BOUND
        }
    return frozenset(unknown - problem.held.keys())


def moving_parameters(
    params_at: Callable[[Floats], Mapping[str, float]], optimum: Optimum, *, weak_too: bool
) -> set[str]:
    """Return the parameters that diverge at a limit, or that move without changing the cost.

    `params_at` gives the parameters at a point. A rich model has long, nearly flat ridges, on which
    the search can stop anywhere. `weak_too` adds the parameters that move far along those.
    """
    size, limits = len(optimum.x), list(optimum.at_limit)
    weakest = _WEAK_CURVATURE if weak_too else _FLAT_CURVATURE
    if not limits and (not size or np.linalg.eigvalsh(optimum.hessian)[0] > weakest):
        return set()
    inner = [index for index in range(size) if index not in limits]
    curvatures, directions = np.linalg.eigh(optimum.hessian[np.ix_(inner, inner)])
    steps = np.zeros((len(inner), size))
    steps[:, inner] = _TEST_STEP * directions.T
    tests = [(optimum.inward(index), _LIMIT_CHANGE) for index in limits]
    tests += [
        (optimum.x + step, _FLAT_CHANGE if curvature <= _FLAT_CURVATURE else _WEAK_CHANGE)
        for step, curvature in zip(steps, curvatures, strict=True)
        if curvature <= weakest
    ]
    here = params_at(optimum.x)
    return {
        name
        for x, least_change in tests
        for name, there in params_at(x).items()
        if not abs(np.divide(there, here[name]) - 1) < least_change
    }


def _is_a_spike(problem: Problem, fitted: MeanValue) -> bool:
    """Return whether the fitted rate is a narrow peak on one failure time."""
    if not isinstance(problem.objective, TimeLikelihood):
        return False
    times = np.unique(problem.objective.moments)
    gaps = np.diff(times, prepend=0)
    before, after = times - gaps / 2, times + np.append(gaps[1:], gaps[-1]) / 2
    beside = np.maximum(fitted.intensity(before), fitted.intensity(after))
    return bool((fitted.intensity(times) > _SPIKE_RATIO * beside).any())


def _why_no_total(fitted: MeanValue, span: float) -> str:
    # The rate is falling if it lost more than rounding error over the last tenth of the test.
    earlier, now = fitted.intensity([0.9 * span, span])
    if now < 0.9999 * earlier:
        return "Failures are slowing, but too gently for this curve to level off at any total."
    return "Failures are not slowing on this curve, so it gives no estimate of the total."


def _why_boundary(problem: Problem, optimum: Optimum, unknown: frozenset[str]) -> str:
    curve = problem.curve
    names = [problem.free[index].name for index in optimum.at_limit]
    folded = [p.name for p, x in zip(problem.free, optimum.x, strict=True) if x in p.axis.folds]
    if len(names) == 1 and names == folded and names[0] in curve.limits:
        return f"At its best it reduces to {curve.limits[names[0]]}."
    listed = ", ".join(name for name in ("a", *curve.names) if name in unknown)
    cause = f"the data cannot determine {listed}" if unknown else f"{names[0]} is at its limit"
    return f"The best fit lies at the edge of this family: {cause}."


def _grows_inward(problem: Problem, optimum: Optimum, index: int) -> bool:
    """Return whether the limit that this coordinate lies on is the parameter's lower one."""
    name = problem.free[index].name
    at_limit, inside = (
        problem.mean_value(x).params[name] for x in (optimum.x, optimum.inward(index))
    )
    return inside > 2 * at_limit
