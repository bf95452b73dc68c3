"""Check a change point against smooth curves, because a slow start can pass for a change."""

from srgm_core.diagnostics.ranking import CLOSE_QAIC, qaic
from srgm_core.estimation import Fit, fit_all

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
