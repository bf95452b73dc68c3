"""Check change points against S-shaped curves.

A slow start can pass for a change, and can make a real change look larger than it was.
"""

from dataclasses import replace

from srgm_core.diagnostics.changes.effects import Change, changes_of
from srgm_core.diagnostics.changes.positions import MOST_CELLS
from srgm_core.diagnostics.pooling import pooled
from srgm_core.diagnostics.ranking import CLOSE_QAIC, qaic
from srgm_core.estimation import Fit, fit_all, loglik_of, mean_value_of
from srgm_core.models import Curve

# The curves of the catalogue that can start slowly.
_S_SHAPED = ("delayed-s", "inflection-s", "weibull", "gamma", "log-logistic", "log-normal")


def smooth_alternative(changed: Fit, *, searched: int, kept: tuple[float, ...] = ()) -> Fit | None:
    """Return the best S-shaped curve, if its QAIC ties with or beats that of the fit `changed`.

    The S-shaped curves have only the change points `kept`. Of the other points of `changed`,
    `searched` were searched for, so their places count as parameters.
    """
    smooth = fit_all(changed.data, _S_SHAPED, clock=changed.clock, change_points=kept)
    best = min(smooth, key=lambda fit: qaic(fit, changed.dispersion))
    to_beat = qaic(changed, changed.dispersion) + 2 * searched + CLOSE_QAIC
    return best if qaic(best, changed.dispersion) <= to_beat else None


def better_s_curve(changed: Fit) -> Fit | None:
    """Return the best S-shaped curve with the points of `changed`, if it has a lower QAIC."""
    return next(iter(_better_s_curves(changed)), None)


def changes_allowing_for_shape(changed: Fit, curve: Curve) -> tuple[Change, ...]:
    """Return `changes_of(changed, curve)`, with ranges that allow for the wrong choice of curve.

    Each range takes in those of the S-shaped curves that fit better, and are close to the best.
    """
    by_curve = [changes_of(changed, curve), *map(changes_of, _better_s_curves(changed))]
    return tuple(
        replace(
            versions[0],
            ratio_low=min(each.ratio_low for each in versions),
            ratio_high=max(each.ratio_high for each in versions),
            time_gained_low=min(each.time_gained_low for each in versions),
            time_gained_high=max(each.time_gained_high for each in versions),
        )
        for versions in zip(*by_curve, strict=True)
    )


def _better_s_curves(changed: Fit) -> list[Fit]:
    """Return, best first, the S-shaped fits that beat `changed` and are close to the best one.

    They are fitted to pooled data, because their ranges are slow to work out on a long series.
    """
    clock, points = changed.clock, changed.change_points
    data = pooled(changed.data, MOST_CELLS, split_at=points)
    others = [key for key in _S_SHAPED if key != changed.model]
    fits = fit_all(data, others, clock=clock, change_points=points)
    dispersion = fits[0].dispersion
    scores = {fit: qaic(fit, dispersion) for fit in fits if fit.status != "failed"}
    own = replace(changed, loglik=loglik_of(mean_value_of(changed), data, clock))
    to_beat = min(qaic(own, dispersion), min(scores.values(), default=0.0) + CLOSE_QAIC)
    return [fit for fit in sorted(scores, key=scores.__getitem__) if scores[fit] < to_beat]
