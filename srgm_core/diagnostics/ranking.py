"""Rank fits, and say which of them the data cannot tell from the best."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from srgm_core.estimation import BaseFit, Fit

Grade = Literal["best", "close", "worse", "repeat", "failed"]

# The usual difference in AIC within which two models explain the data equally well.
CLOSE_QAIC = 2.0
# Two curves that never differ by this share of the failures found are one curve under two names.
_SAME_CURVE = 1e-3


@dataclass(frozen=True)
class RankedFit:
    """One fit's place in a ranking.

    Attributes
    ----------
    fit
        The fit.
    grade
        A "close" fit cannot be told from the "best". A "repeat" draws the same curve as `same_as`.
    qaic
        AIC with the log-likelihood divided by the best fit's dispersion.
    weight
        Its Akaike weight, from QAIC. A repeat has none.
    same_as
        For a repeat, the better-ranked fit that draws the same curve.
    """

    fit: Fit
    grade: Grade
    qaic: float
    weight: float
    same_as: Fit | None = None

    @property
    def is_distinct(self) -> bool:
        """Whether it was fitted, and is not a repeat."""
        return self.grade not in ("repeat", "failed")


def qaic(fit: BaseFit, dispersion: float) -> float:
    """Return the fit's quasi-AIC: its AIC with the log-likelihood divided by `dispersion`."""
    return 2 * fit.parameter_count - 2 * fit.loglik / dispersion


def rank_fits(fits: Sequence[Fit]) -> tuple[RankedFit, ...]:
    """Grade fits that are given best first, and sort them by grade. Ties keep their order."""
    repeated = _repeated_fits(fits)
    scores = np.array([qaic(fit, fits[0].dispersion) for fit in fits])
    distinct = [not same and f.status != "failed" for f, same in zip(fits, repeated, strict=True)]
    weighed = np.isfinite(scores) & distinct
    evidence = np.zeros(len(fits))
    evidence[weighed] = np.exp((scores[weighed].min(initial=np.inf) - scores[weighed]) / 2)

    def grade(index: int) -> Grade:
        if fits[index].status == "failed":
            return "failed"
        if repeated[index] is not None:
            return "repeat"
        if not index:
            return "best"
        return "close" if scores[index] <= scores[0] + CLOSE_QAIC else "worse"

    weights = evidence / max(evidence.sum(), 1)
    ranked = (
        RankedFit(fit, grade(i), float(scores[i]), float(weights[i]), repeated[i])
        for i, fit in enumerate(fits)
    )
    return tuple(sorted(ranked, key=lambda each: get_args(Grade).index(each.grade)))


def rank_by_qaic(fits: Sequence[Fit]) -> tuple[RankedFit, ...]:
    """Rank the fits that did not fail by QAIC, so that bursts cannot favour extra parameters."""
    usable = [fit for fit in fits if fit.status != "failed"]
    dispersion = min(usable, key=lambda fit: fit.aic).dispersion
    return rank_fits(sorted(usable, key=lambda fit: qaic(fit, dispersion)))


@np.errstate(invalid="ignore")
def _repeated_fits(fits: Sequence[Fit]) -> list[Fit | None]:
    """Return, for each fit, the first earlier one that draws the same curve, if there is one."""
    data = fits[0].data
    # Curves are compared to a quarter past the data, since some part only there.
    times, tolerance = np.linspace(0, 1.25 * data.end, 26), _SAME_CURVE * data.total
    distinct: list[tuple[Fit, np.ndarray]] = []
    repeated = []
    for fit in fits:
        curve = fit.mean(times)
        alike = (other for other, own in distinct if np.abs(own - curve).max() <= tolerance)
        repeated.append(None if fit.status == "failed" else next(alike, None))
        if repeated[-1] is None:
            distinct.append((fit, curve))
    return repeated
