"""Fit the delay from finding a fault to fixing it, together with the curve of the faults found.

The joint likelihood is that of the faults found, times that of the fixes given those faults. The
two parts share no parameter, so maximising each maximises the whole. Treating the fixes as a second
Poisson process would count every fault twice.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, InputError, floats, listed
from srgm_core.estimation.fixes.likelihood import FixLikelihood
from srgm_core.estimation.results.base import format_params
from srgm_core.estimation.results.curve_fit import Fit
from srgm_core.estimation.solver.newton import minimise
from srgm_core.models import DELAYS, Delay, delay_for

# The convolution in `mean_fixed` sums over this many slices of time.
_SLICES = 400
# How many of the best points of the starting grid are refined.
_STARTS_REFINED = 3
# To test which parameters the data determines, each coordinate is held this far from the optimum.
# This and the next two are judgements.
_FAR_STEP = 2.0
# The fit there is as good if its log-likelihood is lower by less than this times the dispersion.
_NEGLIGIBLE_FALL = 0.1
# A parameter is undetermined if its log differs by this much in a fit that is as good.
_LEAST_LOG_CHANGE = 0.5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FixFit:
    """A fit of the faults found, with one distribution of the delay until each is fixed.

    Build it with `fit_fixes`.

    Attributes
    ----------
    found : Fit
        The fit of the faults found.
    loglik : float
        The log-likelihood of the faults found and the fixes together.
    dispersion : float
        The variance of the fixes, as a multiple of the binomial variance. At least 1.
    """

    found: Fit
    loglik: float
    dispersion: float
    _distribution: Delay
    _values: tuple[float, ...]
    _undetermined: frozenset[str]

    @property
    def delay(self) -> str:
        """The distribution's key, as `fit_fixes` takes it."""
        return self._distribution.key

    @property
    def name(self) -> str:
        """The distribution's name, for people."""
        return self._distribution.name

    @property
    def params(self) -> Mapping[str, float]:
        """The distribution's parameters, in the data's time. NaN where one is undetermined."""
        known = {
            p.name: value
            for p, value in zip(self._distribution.parameters, self._values, strict=True)
        }
        return MappingProxyType(known | dict.fromkeys(self._undetermined, math.nan))

    @property
    def aic(self) -> float:
        """Akaike's information criterion, of the faults found and the fixes together."""
        return 2 * (self.found.parameter_count + len(self._values)) - 2 * self.loglik

    def mean_fixed(self, t: ArrayLike) -> Floats:
        """Return the faults expected to be fixed by a time: `found.mean`, delayed.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            The expected running total of fixes, with the shape of `t`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        times = floats(t, "t")
        return np.reshape([self._fixed_by(each) for each in times.ravel()], times.shape)[()]

    def _fixed_by(self, t: float) -> float:
        if not 0 < t < math.inf:
            return float(self.found.mean(t))
        # The slices are finest near `t`, where the faults that are still open were found.
        edges = t * (1 - np.linspace(1, 0, _SLICES + 1) ** 2)
        shares = self._distribution.open_shares(edges, np.array([t]), *self._values)[0]
        return float((1 - shares) @ np.diff(self.found.mean(edges)))

    def __repr__(self) -> str:
        return f"<FixFit {self.found.model} with {self.delay} delay: {format_params(self.params)}>"


def fit_fixes(found: Fit, delays: Iterable[str] | None = None) -> tuple[FixFit, ...]:
    """Fit distributions of the delay from finding a fault to fixing it.

    Parameters
    ----------
    found
        The result of `fit` for a curve, on data that records fixes.
    delays
        Any of "constant", "growing", "exponential", "weibull", "gamma" and "normal". The default
        is all of them.

    Returns
    -------
    tuple of FixFit
        One for each of `delays`, the best first: by AIC, with the log-likelihood divided by the
        least dispersion among them.

    Raises
    ------
    InputError
        If `found` is not a `Fit` or has failed, a key is unknown, or the data records no fixes or
        more fixes than faults.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts(
    ...     [12, 19, 24, 22, 25, 17, 14, 12, 9, 7], fixed=[2, 9, 15, 21, 21, 24, 19, 15, 14, 9]
    ... )
    >>> [fixes] = srgm.fit_fixes(srgm.fit(data, "delayed-s"), ["exponential"])
    >>> round(fixes.params["mean"], 1)
    1.4
    """
    if not isinstance(found, Fit):
        raise InputError("Fixes are fitted with the faults found. Pass `fit(data)`.")
    if found.status == "failed":
        raise InputError(f"This fit has no curve to delay. {found.reason}")
    fixes = FixLikelihood.of(found.data)
    fits = [_fitted(found, fixes, delay_for(key)) for key in listed(delays, DELAYS)]
    # Without the division, bursts alone would justify a second parameter.
    dispersion = min((each.dispersion for each in fits), default=1.0)
    return tuple(sorted(fits, key=lambda each: len(each._values) - each.loglik / dispersion))


@np.errstate(all="ignore")
def _fitted(found: Fit, fixes: FixLikelihood, distribution: Delay) -> FixFit:
    def values_at(x: Floats) -> list[Any]:
        known: dict[str, Any] = {}
        for index, p in enumerate(distribution.parameters):
            scaled = p.axis.transform(x[..., index, None, None])
            known[p.name] = p.to_value(
                scaled, found.data.end, *(known[name] for name in p.depends_on)
            )
        return list(known.values())

    def cost(x: Floats, _: Any = None) -> Floats:
        return np.fmin(
            -fixes.logliks(fixes.fix_probabilities(distribution, *values_at(x))).sum(axis=-1),
            np.inf,
        )

    axes = [parameter.axis for parameter in distribution.parameters]
    low, high = [axis.low for axis in axes], [axis.high for axis in axes]
    grid = np.array(list(product(*(axis.starts for axis in axes))))
    minima = minimise(
        cost, grid[np.argsort(cost(grid))[:_STARTS_REFINED]], low, high, iterations=60
    )
    x, least = minima.x[minima.cost.argmin()], float(minima.cost.min())
    values = values_at(x)
    dispersion = fixes.pearson(fixes.fix_probabilities(distribution, *values), len(axes)).dispersion

    # Hold each coordinate far out on either side, and refit the others.
    starts = x + _FAR_STEP * np.concatenate([np.eye(len(x)), -np.eye(len(x))])
    held = starts != x
    far = minimise(
        cost, starts, np.where(held, starts, low), np.where(held, starts, high), tolerance=1e-3
    )
    undetermined = np.zeros(len(x), dtype=bool)
    for point in far.x[far.cost < least + _NEGLIGIBLE_FALL * dispersion]:
        undetermined |= ~(
            np.abs(np.log(np.ravel(values_at(point)) / np.ravel(values))) < _LEAST_LOG_CHANGE
        )
    return FixFit(
        found=found,
        loglik=found.loglik - least,
        dispersion=dispersion,
        _distribution=distribution,
        _values=tuple(value.item() for value in values),
        _undetermined=frozenset(
            p.name for p, free in zip(distribution.parameters, undetermined, strict=True) if free
        ),
    )
