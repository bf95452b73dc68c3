"""Which of several fits the data can tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from srgm_core.estimation import Fit

Place = Literal["best", "close", "worse", "repeat", "failed"]

CLOSE = 2.0
# Curves that never part by this share of the failures found are one curve under two names.
_SAME = 1e-3


@dataclass(frozen=True)
class Standing:
    fit: Fit
    verdict: Place
    """A "close" fit cannot be told from the best. A "repeat" draws the same curve as `twin`."""
    qaic: float
    """AIC with the log-likelihood divided by the best fit's dispersion."""
    weight: float
    """Its share of the evidence, by QAIC. A repeat has none of its own."""
    twin: Fit | None = None


def standings(fits: Sequence[Fit]) -> tuple[Standing, ...]:
    """Of fits in `fit_all`'s order, which is kept within each verdict."""
    data = fits[0].data
    times = np.linspace(0, 1.25 * data.end, 26)
    curves = [fit.mean(times) for fit in fits]
    twins: list[Fit | None] = []
    for fit, curve in zip(fits, curves, strict=True):
        originals = (j for j, twin in enumerate(twins) if not twin and fit.status != "failed")
        twins.append(
            next((fits[j] for j in originals if _alike(curves[j], curve, data.total)), None)
        )
    qaic = np.array([2 * f.parameter_count - 2 * f.loglik / fits[0].dispersion for f in fits])
    distinct = [not twin and fit.status != "failed" for fit, twin in zip(fits, twins, strict=True)]
    counts = np.isfinite(qaic) & distinct
    evidence = np.zeros(len(fits))
    evidence[counts] = np.exp((qaic[counts].min(initial=np.inf) - qaic[counts]) / 2)

    def verdict(index: int) -> Place:
        if fits[index].status == "failed":
            return "failed"
        if twins[index] is not None:
            return "repeat"
        return "best" if not index else "close" if qaic[index] <= qaic[0] + CLOSE else "worse"

    weights = evidence / max(evidence.sum(), 1)
    ranked = (
        Standing(fit, verdict(i), float(qaic[i]), float(weights[i]), twins[i])
        for i, fit in enumerate(fits)
    )
    return tuple(sorted(ranked, key=lambda standing: get_args(Place).index(standing.verdict)))


@np.errstate(invalid="ignore")
def _alike(first: np.ndarray, second: np.ndarray, found: int) -> bool:
    return bool(np.abs(first - second).max() <= _SAME * found)
