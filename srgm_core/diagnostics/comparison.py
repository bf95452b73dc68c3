"""Which of several fits the data can tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from srgm_core.estimation import Fit

CLOSE = 2.0
# Curves that never part by this share of the failures found are one curve under two names.
_SAME = 1e-3


@dataclass(frozen=True)
class Standing:
    fit: Fit
    verdict: Literal["best", "close", "worse", "repeat", "failed"]
    """A "close" fit cannot be told from the best. A "repeat" draws the same curve as `twin`."""
    qaic: float
    """AIC with the log-likelihood divided by the best fit's dispersion."""
    weight: float
    """Its share of the evidence, by QAIC. A repeat has none of its own."""
    twin: Fit | None = None


def standings(fits: Sequence[Fit]) -> tuple[Standing, ...]:
    """Of fits to the same data, best first, as `fit_all` returns them."""
    data = fits[0].data
    times = np.linspace(0, 1.25 * data.end, 26)
    curves = [fit.mean(times) for fit in fits]
    twins = [
        next((fits[j] for j in range(i) if _alike(curves[j], curves[i], data.total)), None)
        for i in range(len(fits))
    ]
    qaic = np.array([2 * f.parameter_count - 2 * f.loglik / fits[0].dispersion for f in fits])
    counts = np.isfinite(qaic) & np.array([twin is None for twin in twins])
    evidence = np.zeros(len(fits))
    evidence[counts] = np.exp((qaic[counts].min(initial=np.inf) - qaic[counts]) / 2)

    def verdict(index: int) -> Literal["best", "close", "worse", "repeat", "failed"]:
        if fits[index].status == "failed":
            return "failed"
        if twins[index] is not None:
            return "repeat"
        return "best" if not index else "close" if qaic[index] <= qaic[0] + CLOSE else "worse"

    weights = evidence / max(evidence.sum(), 1)
    return tuple(
        Standing(fit, verdict(i), float(qaic[i]), float(weights[i]), twins[i])
        for i, fit in enumerate(fits)
    )


@np.errstate(invalid="ignore")
def _alike(first: np.ndarray, second: np.ndarray, found: int) -> bool:
    return bool(np.abs(first - second).max() <= _SAME * found)
