"""The effect of each change point: the jump in the rate of finding, and the time gained.

Both get profile-likelihood intervals. A profile is traced by fitting with a penalty that pulls the
quantity toward a series of targets, which reaches the same fits as holding it would.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import Floats, Ints
from srgm_core.diagnostics.changes.segments import cumulative_rate, segment_curve
from srgm_core.estimation import (
    Fit,
    Placements,
    coordinates_of,
    likelihood,
    mean_value_of,
    pearson_of,
)
from srgm_core.models import Curve, Modifiers, composed, curve_for, with_change_points

# The level of every range and interval of a change point.
CONFIDENCE = 0.9
# A reading times this lies just after it.
_JUST_AFTER = 1 + 1e-9
# Beyond a thousandfold, a ratio only says that one side found next to nothing.
_LARGEST_LOG_RATIO = math.log(1000)
# The nearest target lies this far from the estimate, in the log of the ratio.
_NEAREST_TARGET = 0.3
# The fits along each side of a profile. This and the one before are judgements.
_TARGETS_PER_SIDE = 9
# The logs of the multiples of a segment's testing among which its equivalent is looked up.
_LOG_MULTIPLES = np.linspace(-7, 7, 281)


@dataclass(frozen=True, kw_only=True)
class Change:
    """One change point and its effect. Every range is for 90%, and allows for bursts.

    Times are in the data's unit. The ranges of the ratio and of the time gained take the point's
    place as given. If S-shaped curves with the same points fit better than the chosen curve, they
    take in those curves' ranges too. The estimates are always the chosen curve's.

    Attributes
    ----------
    point : float
        The time of the change.
    earliest, latest : float
        The range of `point`. Both equal it where the point was given and not searched for.
    ratio : float
        The rate of finding just after the point over the rate just before, on the fit's clock.
    ratio_low, ratio_high : float
        The range of `ratio`. It may reach 0 or infinity.
    until : float
        The end of the stretch that follows the point: the next point, or the end of the data.
    time_gained : float
        How much longer the testing before the point would have taken to find the failures of that
        stretch. It is negative for time lost, and infinite if it would never have found them.
        On the effort clock, it is the effort saved, as time at that stretch's average pace.
    time_gained_low, time_gained_high : float
        The range of `time_gained`.
    """

    point: float
    earliest: float
    latest: float
    ratio: float
    ratio_low: float
    ratio_high: float
    until: float = math.nan
    time_gained: float = math.nan
    time_gained_low: float = math.nan
    time_gained_high: float = math.nan


@np.errstate(all="ignore")
def changes_of(fit: Fit, curve: Curve | None = None) -> tuple[Change, ...]:
    """Return the effect of each of a fit's change points. `curve` is its curve without them."""
    curve = curve or composed(curve_for(fit.model), fit.clock, (), Modifiers())
    return tuple(_change(fit, curve, index) for index in range(len(fit.change_points)))


@np.errstate(all="ignore")
def mean_without_last_change(fit: Fit, t: Floats) -> Floats:
    """Return the failures expected by times `t` if the fit's last change had never happened."""
    kept = fit.clock.reading(np.array(fit.change_points[:-1])).tolist()
    curve = with_change_points(curve_for(fit.model), [*kept, np.inf], fit.switch)
    return replace(mean_value_of(fit), curve=curve).mean(fit.clock.reading(t))


def _change(fit: Fit, curve: Curve, index: int) -> Change:
    """Return the effect of the fit's change point at `index`."""
    point, until = (*fit.change_points, fit.data.end)[index : index + 2]
    start, stop = fit.clock.reading(np.array([point, until]))
    readings = fit.clock.reading(np.array([fit.change_points] * 2 * _TARGETS_PER_SIDE))
    placements = Placements(curve, likelihood(fit.data, fit.clock), readings, fit.switch)
    problem = placements.alone(0)
    before = segment_curve(curve, len(fit.change_points), index, fit.switch)

    def log_jump(x: Floats) -> Floats:
        """The log of the rate just after the point over the rate just before."""
        sides = start * np.array([1, _JUST_AFTER])
        return np.diff(problem.curve.log_slope(sides, *problem.values(x)))[..., 0]

    def log_progress(own: Curve, ends: Floats, x: Floats) -> Floats:
        """The log of the cumulative rate from the point to each of `ends`."""
        rates = cumulative_rate(own, np.r_[start, ends], problem.values(x))
        return np.log(np.fmax(rates[..., 1:] - rates[..., :1], 1e-300))

    def log_progress_ratio(x: Floats) -> Floats:
        """The log of the stretch's cumulative rate over what the earlier values would give."""
        return (log_progress(problem.curve, stop, x) - log_progress(before, stop, x))[..., 0]

    def log_equivalent(x: Floats) -> Floats:
        """The log of the multiple of the stretch's testing that the earlier values would need."""
        needed = log_progress(problem.curve, stop, x)[:, 0]
        reached = log_progress(before, start + (stop - start) * np.exp(_LOG_MULTIPLES), x)
        rising = np.maximum.accumulate(reached, axis=-1)
        return np.array(
            [np.interp(*each, _LOG_MULTIPLES) for each in zip(needed, rising, strict=True)]
        )

    ratio = _estimate_and_interval(fit, *_profile(fit, placements, log_jump), log_jump)
    traced = _profile(fit, placements, log_progress_ratio)
    multiples = _estimate_and_interval(fit, *traced, log_equivalent)
    gained = [(multiple - 1) * (until - point) for multiple in multiples]
    return Change(
        point=point,
        earliest=point,
        latest=point,
        ratio=ratio[0],
        ratio_low=ratio[1],
        ratio_high=ratio[2],
        until=until,
        time_gained=gained[0],
        time_gained_low=gained[1],
        time_gained_high=gained[2],
    )


def _profile(
    fit: Fit, placements: Placements, log_ratio: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """Return coordinates along the profile of a quantity, and the log-likelihood lost at each."""
    # The more failures there are, the further a target must lie to move the fit.
    distances = np.geomspace(_NEAREST_TARGET, 400 + 4 * np.sqrt(fit.data.total), _TARGETS_PER_SIDE)
    estimate = np.nan_to_num(log_ratio(coordinates_of(fit)))
    targets = np.clip(estimate, -2, 2) + np.r_[-distances, distances]

    def cost(x: Floats, rows: Ints) -> Floats:
        return placements.cost(x, rows) + fit.dispersion * (log_ratio(x) - targets[rows, None]) ** 2

    x, _ = placements.optimise(coordinates_of(fit), cost, rough=True)
    return x, np.maximum(placements.alone(0).cost(x) + fit.loglik, 0)


def _estimate_and_interval(
    fit: Fit, x: Floats, lost: Floats, log_ratio: Callable[[Floats], Floats]
) -> tuple[float, float, float]:
    """Return a ratio's estimate and the ends of its interval, from its profile at `x`."""
    best = float(np.nan_to_num(log_ratio(coordinates_of(fit)[None])[0]))
    reached, limit = log_ratio(x), np.sqrt(pearson_of(fit).likelihood_cutoff(CONFIDENCE))
    low, high = (
        best + side * _distance_to_limit(side * (reached - best), np.sqrt(lost), limit)
        for side in (-1, 1)
    )
    return _ratio_from(best), _ratio_from(low), _ratio_from(high)


def _distance_to_limit(distances: Floats, roots: Floats, limit: float) -> float:
    """Return how far from the estimate, on one side, the root of the loss passes `limit`."""
    beyond = (distances > 0) & np.isfinite(roots)
    order = np.argsort(distances[beyond])
    # A fit that stopped short lies above the profile, and must not narrow the interval.
    rising = np.minimum.accumulate(np.r_[0, roots[beyond][order]][::-1])[::-1]
    return float(np.interp(limit, rising, np.r_[0, distances[beyond][order]], right=np.inf))


def _ratio_from(log_ratio: float) -> float:
    """Return the ratio with this log, or 0 or infinity if it is beyond a thousandfold."""
    extreme = abs(log_ratio) > _LARGEST_LOG_RATIO
    return float(np.exp(log_ratio * np.inf if extreme else log_ratio))
