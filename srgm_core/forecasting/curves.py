"""Growth curves of many shapes and speeds, each weighed by how well it explains the counts."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from srgm_core.data import Floats
from srgm_core.forecasting.history import History
from srgm_core.models import MeanValue, curve_for

_SHAPES: tuple[tuple[str, dict[str, float]], ...] = (
    ("goel-okumoto", {}),
    ("delayed-s", {}),
    ("erlang-3", {}),
    ("rayleigh", {}),
    *(("weibull", {"k": k}) for k in (0.7, 1.4, 2.8)),
    *(("inflection-s", {"beta": beta}) for beta in (3.0, 20.0)),
    *(("log-logistic", {"k": k}) for k in (1, 1.8, 3)),
)
HALFWAYS = np.geomspace(0.02, 20, 48)
"""When half of all faults are found, as a multiple of the testing so far."""
_NOTHING = 1e-18


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays have a row for each shape and a column for each of `HALFWAYS`."""

    log_likelihood: Floats
    exposure: Floats
    """The share of the total that the weighted counts should hold."""
    count: float
    """The weighted counts, with a half added as their prior."""

    @classmethod
    def of(cls, history: History, half_life: float = np.inf) -> "Evidence":
        """The total is integrated out. A bursty or an old count says less."""
        weights = 0.5 ** (history.ages / half_life) / (history.dispersion * history.burstiness)
        shares = shares_between(history.edges)
        exposure, count = shares @ weights, float(weights @ history.counts)
        fit = np.log(shares) @ (weights * history.counts) - count * np.log(exposure)
        return cls(fit, exposure, count + 0.5)

    @property
    def log_totals(self) -> Floats:
        return np.log(self.count / self.exposure)

    def posterior(self, log_prior: Floats) -> Floats:
        return normalised(self.log_likelihood + log_prior)


def shares_between(edges: Floats) -> Floats:
    """Each curve's share of its faults between neighbouring edges, along a last axis."""
    hidden = [
        np.exp(shape.curve.log_remaining(edges * halfway / HALFWAYS[:, None], *shape.values))
        for shape, halfway in _unit_shapes()
    ]
    return np.maximum(-np.diff(hidden), _NOTHING)


def log_prior_about(halfway: float, spread: float) -> Floats:
    return -0.5 * (np.log(HALFWAYS / halfway) / spread) ** 2


def normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


@cache
def _unit_shapes() -> list[tuple[MeanValue, float]]:
    shapes = [MeanValue.of(curve_for(key), {"a": 1, "b": 1} | held) for key, held in _SHAPES]
    return [(shape, float(shape.reading_at(0.5))) for shape in shapes]
