"""Profile-likelihood intervals: every value whose best fit is nearly as good as the optimum.

Unlike an estimate ± its standard error, they are as asymmetric as the likelihood, and unbounded on
a side where it is flat.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from srgm_core.data import Floats, Ints
from srgm_core.estimation.solver.newton import minimise
from srgm_core.estimation.solver.search import LARGEST_TOTAL_MULTIPLE, Optimum, Problem
from srgm_core.models import MeanValue

HeldCost = Callable[[Floats, Floats, Ints], Floats]
"""Takes points of shape (problems, points, coordinates), and for each problem a target value and
the index of the quantity that is held at it. Returns costs of shape (problems, points)."""

UNBOUNDED_LOG_DISTANCE = 18.0
"""An interval counts as unbounded once it is this far from the estimate, in logarithms."""

# This many knots interpolate a band to within about 0.5%.
_MOST_KNOTS = 16
# The root search takes about five rounds. This many is enough for bisection alone.
_MOST_ROUNDS = 24
# The search stops when the square root of (rise in cost / cutoff) is this close to 1.
_TOLERANCE = 2e-3
# The weight, for each failure, of a squared penalty that stands in for a constraint.
_PENALTY = 1e4


@dataclass(frozen=True)
class Profile:
    """The intervals of one fitted curve. Each holds the fits within `cutoff` of the least cost."""

    problem: Problem
    optimum: Optimum
    cutoff: float

    @cached_property
    @np.errstate(all="ignore")
    def fitted(self) -> MeanValue:
        """The curve at the optimum."""
        return self.problem.mean_value(self.optimum.x)

    @np.errstate(all="ignore")
    def of_total(self) -> Floats:
        """Return the limits of the failures found plus those still to come.

        This is a prediction interval. The count still to come is a further Poisson observation,
        whose deviance is added to the cost, so the lower limit is never below the failures found.
        """
        problem, found = self.problem, self.problem.objective.found

        def cost(x: Floats, log_totals: Floats, _: Ints) -> Floats:
            terms = problem.evaluate(x)
            log_end_shape = problem.log_end_shape(x, terms)
            log_ceiling = problem.curve.log_ceiling(*problem.values(x)) + np.zeros((1, 1, 1))
            log_seen = np.fmin(log_end_shape - log_ceiling[..., 0], 0)
            if "a" in problem.held:
                log_end = np.log(problem.held["a"]) + log_end_shape
            else:
                log_end = log_totals[:, None] + log_seen
            expected = np.maximum(np.exp(log_end) * np.expm1(-log_seen), 1e-300)
            to_come = np.maximum(np.exp(log_totals) - found, 0)[:, None]
            return problem.objective.cost(terms, log_end) + special.kl_div(to_come, expected)

        remaining = self.fitted.total - self.fitted.mean(problem.objective.span)
        least, most = np.log([[found], [LARGEST_TOTAL_MULTIPLE * found]])
        centre = np.fmax(np.fmin(np.log(found + remaining), most), least)
        limits = self._limits(cost, centre, self._log_step, least, most)[0]
        return np.maximum(np.exp(limits), found)

    def of_a(self) -> Floats:
        """Return the limits of the parameter `a`."""
        centre = np.array([self.fitted.log_a])
        if self.problem.curve.finite:
            highest = np.log([LARGEST_TOTAL_MULTIPLE * self.problem.objective.found])
            centre = np.minimum(centre, highest)
            lowest = centre - UNBOUNDED_LOG_DISTANCE
        else:
            # Here `a` has a unit, such as failures per time to a power, so it can range further.
            reach = UNBOUNDED_LOG_DISTANCE + 10 * abs(np.log(self.problem.objective.span))
            lowest, highest = centre - reach, centre + reach
        return self._of_a_times(lambda values, _: 0.0, centre, lowest, highest)[0]

    def of_curve(self, readings: Floats, *, slope: bool = False) -> Floats:
        """Return a row of two limits for the mean, or for its `slope`, at each reading above 0."""
        curve = self.problem.curve
        formula = curve.log_slope if slope else curve.log_shape

        def log_factor(values: list[Any], which: Ints) -> Floats:
            return formula(readings[which, None, None], *values)

        centre = self.fitted.log_a + formula(readings, *self.fitted.values)
        return self._of_a_times(
            log_factor, centre, centre - UNBOUNDED_LOG_DISTANCE, centre + UNBOUNDED_LOG_DISTANCE
        )

    @np.errstate(all="ignore")
    def of_parameter(self, name: str) -> Floats:
        """Return the limits of a parameter other than `a`, in the form that users see."""
        problem, index = self.problem, self.problem.curve.names.index(name)
        parameter = problem.curve.parameters[index]
        # A parameter with a lower bound is searched as the log of its distance from that bound.
        linear = parameter.logged or parameter.lower == -np.inf

        def target_at(x: Floats) -> Floats:
            value = problem.values(x)[index][..., 0]
            return value if linear else np.log(value - parameter.lower)

        def value_at(target: Floats) -> Floats:
            return target if linear else np.exp(target) + parameter.lower

        def cost(x: Floats, targets: Floats, _: Ints) -> Floats:
            values = np.broadcast_to(value_at(targets)[:, None, None], (*x.shape[:2], 1))
            return replace(problem, held={**problem.held, name: values}).cost(x)

        x = self.optimum.inward(*self.optimum.at_limit)
        centre = target_at(x[None])
        # The first step is what a small move of each coordinate does to the parameter.
        step = np.abs(target_at(x + 0.05 * np.eye(len(x))) - centre).sum() + 0.02 * (not linear)
        reach = 2000 * step if linear else UNBOUNDED_LOG_DISTANCE
        others = [i for i, free in enumerate(problem.free) if free.name != name]
        limits = self._limits(
            cost, centre, min(step, reach / 8), centre - reach, centre + reach, others
        )
        return np.minimum(parameter.to_user(value_at(limits[0])), parameter.upper)

    @property
    def _log_step(self) -> float:
        """The half-width of the interval for the log of a Poisson mean, as a first step."""
        return float(np.sqrt(2 * self.cutoff / self.problem.objective.found))

    @np.errstate(all="ignore")
    def _of_a_times(
        self, log_factor: Callable[..., Any], centre: Floats, lowest: Floats, highest: Floats
    ) -> Floats:
        """Return the limits of quantities that are `a` times a function of the other parameters.

        Holding such a quantity fixes `a` for every shape. The other arguments are in logarithms.
        """
        problem = self.problem

        def cost(x: Floats, targets: Floats, which: Ints) -> Floats:
            log_a = targets[:, None, None] - log_factor(problem.values(x), which)
            terms = problem.evaluate(x)
            log_shape = problem.log_end_shape(x, terms)
            if "a" not in problem.held:
                return problem.objective.cost(terms, log_a[..., 0] + log_shape)
            # With `a` held as well, the quantity can only be held by a penalty.
            held = np.log(problem.held["a"])
            penalty = _PENALTY * problem.objective.found * (log_a[..., 0] - held) ** 2
            return problem.objective.cost(terms, held + log_shape) + penalty

        return np.exp(self._limits(cost, centre, self._log_step, lowest, highest))

    def _limits(
        self,
        cost: HeldCost,
        centre: Floats,
        step: float,
        lowest: Floats,
        highest: Floats,
        searched: list[int] | slice = slice(None),
    ) -> Floats:
        """Call `profile_limits`, moving only the `searched` coordinates."""
        bounds = np.array(self.problem.bounds).reshape(2, -1)[:, searched]
        start = ProfileStart(self.optimum.x[searched], bounds, self.optimum.cost)
        return profile_limits(cost, start, self.cutoff, centre, step, (lowest, highest))


@dataclass(frozen=True)
class ProfileStart:
    """The optimum from which a profile is followed."""

    x: Floats
    bounds: Floats
    """A row of the lowest coordinates, and a row of the highest."""
    cost: float


def profile_limits(
    cost: HeldCost,
    start: ProfileStart,
    cutoff: float,
    centre: Floats,
    step: float,
    extremes: tuple[Floats, Floats],
) -> Floats:
    """Return a row for each quantity: the two values at which the least cost has risen by `cutoff`.

    The search moves out both ways from each quantity's estimate in `centre`, at first by `step`.
    A limit that is not reached within `extremes` is returned as infinite.
    """
    which = np.repeat(np.arange(len(centre)), 2)
    sign = np.tile([-1.0, 1.0], len(centre))
    reach = np.abs(np.column_stack(extremes).ravel() - centre[which])
    x = np.tile(start.x, (len(which), 1))
    search = _RootSearch(np.minimum(step, reach), reach)
    for _ in range(_MOST_ROUNDS):
        if not (rows := np.flatnonzero(search.running)).size:
            break
        targets, quantities = (centre[which] + sign * search.distance)[rows], which[rows]

        def held(points: Floats, own: Ints, at: Floats = targets, of: Ints = quantities) -> Any:
            return cost(points, at[own], of[own])

        best = minimise(held, x[rows], *start.bounds, tolerance=1e-4, iterations=40)
        # The square root of the rise is nearly linear in the distance, which suits secant steps.
        ratio = np.sqrt(np.maximum(best.cost - start.cost, 0) / cutoff)
        x[rows[ratio < 1]] = best.x[ratio < 1]
        search.advance(rows, ratio)
    return (centre[which] + sign * search.distance).reshape(-1, 2)


def band_knots(places: Floats, change_points: ArrayLike, *, power: float) -> Floats:
    """Choose, among `places`, the few at which to profile a band that is then interpolated.

    They crowd towards the start if `power` is above 1, and towards the end if it is below. Those
    on both sides of each change point are included, because a band can jump there.
    """
    places = np.unique(places)
    if len(places) <= _MOST_KNOTS:
        return places
    spread = np.linspace(0, 1, _MOST_KNOTS) ** power * (len(places) - 1)
    after = np.searchsorted(places, np.asarray(change_points), side="right")
    chosen = np.concatenate([spread.round().astype(int), after - 1, after])
    return places[np.unique(np.clip(chosen, 0, len(places) - 1))]


class _RootSearch:
    """Secant searches, safeguarded by bisection, for the distances at which a ratio reaches 1."""

    def __init__(self, first: Floats, reach: Floats) -> None:
        self.distance, self.reach = first, reach
        self.running = np.ones(len(first), dtype=bool)
        self.inside, self.outside = np.zeros(len(first)), np.full(len(first), np.inf)
        self.last, self.last_ratio = np.zeros(len(first)), np.zeros(len(first))

    def advance(self, rows: Ints, ratio: Floats) -> None:
        """Take the `ratio` measured at these rows' distances, and choose their next distances."""
        here, within = self.distance[rows], ratio < 1
        inside = self.inside[rows] = np.where(within, here, self.inside[rows])
        outside = self.outside[rows] = np.where(within, self.outside[rows], here)
        secant = here + (1 - ratio) * (here - self.last[rows]) / (ratio - self.last_ratio[rows])
        self.last[rows], self.last_ratio[rows] = here, ratio
        # Short steps keep each minimisation's start near its optimum.
        furthest = np.minimum(np.minimum(outside, 3 * here), self.reach[rows])
        fallback = np.where(outside < np.inf, (inside + outside) / 2, furthest)
        trusted = (secant > inside) & (secant < furthest)
        unbounded = within & (here >= self.reach[rows])
        arrived = (np.abs(ratio - 1) < _TOLERANCE) | (outside - inside < 1e-3 * here)
        onward = np.where(trusted, secant, np.where(arrived, here, fallback))
        self.distance[rows] = np.where(unbounded, np.inf, onward)
        self.running[rows] = ~(unbounded | arrived)
