"""Draws from the posterior of one fitted model, which the user has pinned."""

import numpy as np

from srgm_core.data import Floats, InputError
from srgm_core.estimation import Fit, Problem, coordinates_of, likelihood_problem

# With these many chains and moves, a true model's 80% range holds about 80% in simulation.
_WALKERS = 500
_MOVES = 30
# The usual scale of a differential-evolution move, 2.38 / √2 (ter Braak 2006).
_MOVE_SCALE = 1.7
# How far a search coordinate may stray from the fit where the data does not determine it.
_WIDEST_DEPARTURE = 3.0
# Caps the log of the growth in failures, so that an unbounded curve stays finite.
_MOST_LOG_FAILURES = 25.0


def has_no_free_parameter(fit: Fit) -> bool:
    """Return whether the user held every parameter, and so left nothing uncertain."""
    return fit.parameter_count == 0


@np.errstate(all="ignore")
def pinned_failures(fit: Fit, testing: Floats, rng: np.random.Generator) -> Floats:
    """Return draws (columns) of the failures expected after each amount of `testing` (rows)."""
    if fit.status == "failed":
        raise InputError(f"{fit.name} could not be fitted to this data. Pin another model.")
    data = fit.data
    if has_no_free_parameter(fit):
        return (fit.mean(data.end + testing) - fit.mean(data.end))[:, None]
    problem = likelihood_problem(fit)
    points = _sample_shapes(problem, coordinates_of(fit), fit.dispersion, rng)
    log_shapes = problem.curve.log_shape(
        fit.clock.reading(data.end + testing), *problem.values(points)
    )
    log_shapes = np.broadcast_to(log_shapes, (_WALKERS, len(testing))).T
    if "a" in problem.held:
        so_far = problem.held["a"] * np.exp(log_shapes[0])
    else:
        so_far = rng.gamma(data.total / fit.dispersion + 0.5, fit.dispersion, _WALKERS)
    growth = np.clip(np.nan_to_num(log_shapes - log_shapes[0]), 0, _MOST_LOG_FAILURES)
    return so_far * np.expm1(np.maximum.accumulate(growth))


def _sample_shapes(
    problem: Problem, best: Floats, dispersion: float, rng: np.random.Generator
) -> Floats:
    """Sample the curve's shape by differential-evolution Metropolis on the quasi-likelihood.

    A normal approximation would miss the long tail toward "no growth", which decides releases.
    """
    if not len(best):
        return np.empty((_WALKERS, 0))
    low, high = np.clip([best - _WIDEST_DEPARTURE, best + _WIDEST_DEPARTURE], *problem.bounds)

    def cost(points: Floats) -> Floats:
        inside = ((points >= low) & (points <= high)).all(axis=1)
        return np.where(inside, np.fmin(problem.cost(points), np.inf), np.inf) / dispersion

    spread = 1 / np.sqrt(1 + problem.objective.found / dispersion)
    points = np.tile(best, (_WALKERS, 1))
    costs = cost(points)
    for move in range(_MOVES):
        stride = points[rng.permutation(_WALKERS)] - points[rng.permutation(_WALKERS)]
        jitter = spread / (1 + move) * rng.standard_normal(points.shape)
        proposed = points + stride * _MOVE_SCALE / np.sqrt(len(best)) + jitter
        proposed_costs = cost(proposed)
        taken = rng.exponential(size=_WALKERS) > proposed_costs - costs
        points[taken], costs[taken] = proposed[taken], proposed_costs[taken]
    return points
