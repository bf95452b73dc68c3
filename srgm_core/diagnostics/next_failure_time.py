"""Predict the time to the next failure, and rank models by how they predicted earlier ones."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    Ints,
    check_data,
    checked_levels,
    frozen,
    listed,
)
from srgm_core.diagnostics.goodness import kolmogorov_p
from srgm_core.estimation import Fit, GapFit, fit_all, gap_hazard, time_resolution
from srgm_core.models import GAP_MODELS, Curve

# Five failures for the first fit, and five predictions to judge it by.
FEWEST_FAILURES = 10
# The Poisson-process curves that are compared by default: a few of different shapes.
_DEFAULT_CURVES = ("goel-okumoto", "delayed-s", "weibull", "musa-okumoto", "duane", "constant")
# The first fit has at least this many failures. This and the next three are judgements.
_FIRST_FAILURES = 5
# The first fit also has at least this share of all the failures.
_FIRST_SHARE = 0.25
# On a long test one fit serves for several gaps, to keep it quick.
_MOST_REFITS = 24
# The recalibration has a prior that counts as this many past gaps.
_PRIOR_GAPS = 10
# That prior is a gamma frailty with this variance, which gives a heavier tail than the model's.
# It was chosen on the simulations of `python -m benchmarks accuracy.next_failure`.
_PRIOR_FRAILTY = 0.5
# Multiples of the golden ratio spread evenly over 0 to 1, with no random numbers.
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False, kw_only=True)
class NextFailure:
    """One model's record at predicting gaps, and its prediction. Build it with `next_failure`.

    Attributes
    ----------
    fit : Fit or GapFit
        The model, fitted to all of the data.
    u : numpy.ndarray
        For each predicted gap, the chance that the model gave of one that short. These are
        uniform if the model is right.
    prequential_loglik : float
        The sum of the log densities that it gave to the gaps. It is minus infinity if the model
        ever called a failure impossible, and the failure came.
    """

    fit: Fit | GapFit
    u: Floats = field(repr=False)
    prequential_loglik: float

    @property
    def u_distance(self) -> float:
        """The u-plot's greatest distance from the diagonal."""
        below = np.sort(self.u) - np.arange(len(self.u)) / len(self.u)
        return float(np.maximum(below, 1 / len(self.u) - below).max())

    @property
    def u_p_value(self) -> float:
        """The p-value of `u_distance`. It is small if the predictions were biased."""
        return kolmogorov_p(self.u_distance, len(self.u))

    @np.errstate(all="ignore")
    def quantile(self, levels: ArrayLike) -> Floats:
        """Return quantiles of the wait from the end of the data to the next failure.

        The model's odds are recalibrated by its record, which allows for its bias and for bursts.

        Parameters
        ----------
        levels
            One or more probabilities between 0 and 1, such as [0.05, 0.5, 0.95].

        Returns
        -------
        numpy.ndarray
            A wait for each level, in the data's unit. It is infinite if a failure may never come.

        Raises
        ------
        InputError
            If a level is not between 0 and 1.
        """
        wanted = checked_levels(levels)
        data = self.fit.data
        # The quantiles are looked up on this grid, whose steps are under 1.5%.
        waits = np.r_[0, data.end * np.geomspace(1e-9, 1e3, 2000)]
        quiet = data.end - data.time[-1]
        survival = self._survival(_hazard(self.fit, data.total, data.time[-1], quiet + waits))
        chance = np.maximum.accumulate(np.nan_to_num(1 - survival / survival[0]))
        return np.append(waits, np.inf)[np.searchsorted(chance, wanted)]

    def _survival(self, hazard: Floats) -> Floats:
        """Return the recalibrated chance that a gap outlasts this much of the model's hazard."""
        past = np.sort(-np.log1p(-np.minimum(self.u, 1 - 1e-12)))
        outlasted = np.interp(hazard, np.r_[0, past], np.arange(len(past), -1, -1))
        prior = (1 + _PRIOR_FRAILTY * hazard) ** (-1 / _PRIOR_FRAILTY)
        return outlasted + _PRIOR_GAPS * prior


@np.errstate(all="ignore")
def next_failure(
    data: FailureData, models: Iterable[str | Curve] | None = None
) -> tuple[NextFailure, ...]:
    """Rank models by how well they have predicted each gap, and predict the next one.

    Each gap after the first quarter is predicted by a fit to earlier failures alone.

    Parameters
    ----------
    data
        At least 10 failure times.
    models
        The keys of the models to compare. By default, the five gap models of
        docs/failure-times.md, and "goel-okumoto", "delayed-s", "weibull", "musa-okumoto", "duane"
        and "constant".

    Returns
    -------
    tuple of NextFailure
        The best predictor is first. A model that cannot be fitted is left out.

    Raises
    ------
    InputError
        If the data holds counts or too few failures, or a model is unknown.

    Examples
    --------
    >>> data = FailureData.from_failure_times([7, 18, 26, 36, 51, 73, 93, 118, 146, 181])
    >>> [each.fit.model for each in next_failure(data, ["constant", "geometric"])]
    ['geometric', 'constant']
    """
    check_data(data)
    if data.kind != "times":
        raise InputError(
            "The time to the next failure needs the time of each failure, and this data has "
            "counts per interval. Give failure times, or use `forecast`."
        )
    if data.total < FEWEST_FAILURES:
        raise InputError(
            f"Judging predictions takes {FEWEST_FAILURES} failures, and there are {data.total}. "
            "Ask again when there are more."
        )
    chosen = listed(models, (*GAP_MODELS, *_DEFAULT_CURVES))
    fits = {fit.model: fit for fit in fit_all(data, chosen) if fit.status != "failed"}
    first = max(_FIRST_FAILURES, int(_FIRST_SHARE * data.total))
    blocks = np.array_split(np.arange(first, data.total), min(_MOST_REFITS, data.total - first))
    scored: dict[str, dict[int, Floats]] = defaultdict(dict)
    for block in blocks:
        for fit in fit_all(FailureData.from_failure_times(data.time[: block[0]]), chosen):
            scored[fit.model][block[0]] = _score_gaps(fit, data, block)
    records = []
    for fit in fits.values():
        u, scores = np.hstack(list(scored[fit.model].values()))
        records.append(NextFailure(fit=fit, u=frozen(u), prequential_loglik=float(scores.sum())))
    return tuple(sorted(records, key=lambda r: (-r.prequential_loglik, r.u_distance)))


def _score_gaps(fit: Fit | GapFit, data: FailureData, found: Ints) -> Floats:
    """Return a row of u and one of log densities, for the gap after each number `found`.

    A gap is known only to the log's resolution, so its u is spread evenly over that much time.
    """
    gaps, half = data.widths[found], time_resolution(data) / 2
    waits = np.stack([np.maximum(gaps - half, 0), gaps + half])
    least, most = np.nan_to_num(_hazard(fit, found, data.time[found - 1], waits))
    within = -np.expm1(np.minimum(least - most, 0))
    u = 1 - np.exp(-least) * (1 - within * (found * _GOLDEN % 1))
    return np.stack([u, np.log(within / (waits[1] - waits[0])) - least])


def _hazard(fit: Fit | GapFit, found: ArrayLike, start: Floats, wait: Floats) -> Floats:
    """Return the cumulative hazard over `wait`, from the time `start` with `found` failures."""
    if isinstance(fit, GapFit):
        return gap_hazard(fit, found, start, wait)
    return np.maximum(fit.mean(start + wait) - fit.mean(start), 0)
