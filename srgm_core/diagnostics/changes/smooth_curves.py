"""Check change points against S-shaped curves.

A slow start can pass for a change, and can make a real change look larger than it was.
"""

from dataclasses import replace

from srgm_core.diagnostics.changes.effects import Change, changes_of
from srgm_core.diagnostics.ranking import CLOSE_QAIC, qaic
from srgm_core.estimation import Fit, fit_all
from srgm_core.models import Curve

# The curves of the catalogue that can start slowly.
_S_SHAPED = ("delayed-s", "inflection-s", "weibull", "gamma", "log-logistic", "log-normal")


def smooth_alternative(changed: Fit, *, searched: int, kept: tuple[float, ...] = ()) -> Fit | None:
    """Return the best S-shaped curve, if its QAIC ties with or beats that of the fit `changed`.

    The S-shaped curves have only the change points `kept`. Of the other points of `changed`,
    `searched` were searched for, so their places count as parameters.
    """
    best = _best_s_shaped(changed, kept)
    to_beat = qaic(changed, changed.dispersion) + 2 * searched + CLOSE_QAIC
    return best if qaic(best, changed.dispersion) <= to_beat else None


def better_s_curve(changed: Fit) -> Fit | None:
    """Return the best S-shaped curve with the points of `changed`, if it has a lower QAIC."""
    best = _best_s_shaped(changed, changed.change_points)
    is_better = qaic(best, best.dispersion) < qaic(changed, best.dispersion)
    return best if is_better and best.status != "failed" and best.model != changed.model else None


def changes_allowing_for_shape(changed: Fit, curve: Curve) -> tuple[Change, ...]:
    """Return `changes_of(changed, curve)`, with ranges that allow for the wrong choice of curve.

    If there is a `better_s_curve`, each range takes in that curve's range.
    """
    changes, rival = changes_of(changed, curve), better_s_curve(changed)
    if rival is None:
        return changes
    return tuple(
        replace(
            own,
            ratio_low=min(own.ratio_low, other.ratio_low),
            ratio_high=max(own.ratio_high, other.ratio_high),
            time_gained_low=min(own.time_gained_low, other.time_gained_low),
            time_gained_high=max(own.time_gained_high, other.time_gained_high),
        )
        for own, other in zip(changes, changes_of(rival), strict=True)
    )


def _best_s_shaped(changed: Fit, points: tuple[float, ...]) -> Fit:
    """Return the S-shaped curve with these change points that best fits the data of `changed`."""
    fits = fit_all(changed.data, _S_SHAPED, clock=changed.clock, change_points=points)
    return min(fits, key=lambda fit: qaic(fit, changed.dispersion))
