"""The likelihood of the fixes in each row, given the faults that were open in it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import FailureData, Floats, InputError, Ints
from srgm_core.estimation.results.pearson import Pearson
from srgm_core.models import Delay

# Longer series are pooled to this many rows, because the work grows with the square of the rows.
_MOST_ROWS = 40
# Probabilities are kept this far from 0 and 1, so that one odd row cannot rule a distribution out.
_LEAST_CHANCE = 1e-4
# Added to the faults expected to be open. If the model expects none and there are some, each then
# has an even chance of being fixed.
_PSEUDO_COUNT = 1e-6
# The least variance of a row's fixes, so that one unlikely fix in a quiet row is not a burst.
_LEAST_VARIANCE = 0.25


@dataclass(frozen=True, eq=False)
class FixLikelihood:
    """The faults found and fixed in the rows between `edges`, and their binomial likelihood."""

    edges: Floats
    found: Floats
    fixed: Floats

    @classmethod
    def of(cls, data: FailureData) -> "FixLikelihood":
        """Build it from `data`, pooling a long series. Raises InputError as `open_counts` does."""
        still_open = open_counts(data)
        rows = _pooled_rows(data)
        found = data.cumulative[rows].astype(float)
        fixed = found - still_open[rows]
        return cls(np.r_[0, data.time[rows]], np.diff(found, prepend=0), np.diff(fixed, prepend=0))

    @cached_property
    def at_risk(self) -> Floats:
        """The faults that could have been fixed in each row: those carried in, and the new."""
        return np.cumsum(self.found - self.fixed) + self.fixed

    def fix_probabilities(self, delay: Delay, *values: Any) -> Floats:
        """Return the probability that a fault at risk is fixed within each row.

        The data says how many faults were carried in, and `delay` says how old they probably are.
        `values` are its parameters, as arrays whose last two axes have length 1.
        """
        shares = self._open_shares(delay, values)
        new_open = np.diagonal(shares, axis1=-2, axis2=-1)
        expected_open = shares @ self.found
        stayed = (expected_open - new_open * self.found)[..., 1:]
        staying = (stayed + _PSEUDO_COUNT / 2) / (expected_open[..., :-1] + _PSEUDO_COUNT)
        left = new_open * self.found
        left[..., 1:] += staying * (self.at_risk - self.found)[1:]
        return np.clip(1 - left / np.maximum(self.at_risk, 1), _LEAST_CHANCE, 1 - _LEAST_CHANCE)

    def logliks(self, chances: Floats) -> Floats:
        """Return each row's binomial log-likelihood, given its `fix_probabilities`."""
        left = self.at_risk - self.fixed
        ways = -special.betaln(self.fixed + 1, left + 1) - np.log1p(self.at_risk)
        return ways + self.fixed * np.log(chances) + left * np.log1p(-chances)

    def pearson(self, chances: Floats, parameters: int) -> Pearson:
        """Return χ² of the fixes about their `fix_probabilities`."""
        expected = self.at_risk * chances
        squares = (self.fixed - expected) ** 2 / np.maximum(
            expected * (1 - chances), _LEAST_VARIANCE
        )
        return Pearson(float(squares.sum()), int(np.count_nonzero(self.at_risk)) - parameters)

    def _open_shares(self, delay: Delay, values: tuple[Any, ...]) -> Floats:
        """Return `delay.open_shares` at the end of each row."""
        if delay.key == "growing":
            return delay.open_shares(self.edges, self.edges[1:], *values)
        # The other distributions depend on age alone, and equal rows have few distinct ages.
        ages, places = self._ages
        still_open = delay.expected_open(ages[None], 0.0, *values)[..., 0, places]
        return np.clip(-np.diff(still_open) / np.diff(self.edges), 0, 1)

    @cached_property
    def _ages(self) -> tuple[Floats, Any]:
        """The distinct times from an edge to a row's end, and the index of each pair's time."""
        ages = np.maximum(self.edges[1:, None] - self.edges, 0)
        return np.unique(ages, return_inverse=True)


def _pooled_rows(data: FailureData) -> Ints:
    """Return the index of the last row of each pool. Pools are counted back from the end."""
    return np.arange(len(data))[:: -int(np.ceil(len(data) / _MOST_ROWS))][::-1]


def open_counts(data: FailureData) -> Floats:
    """Return the faults found and not yet fixed, at the end of each row.

    Raises InputError if the data records no fixes, or more fixes than faults.
    """
    if data.fixed is None:
        raise InputError("This data records no fixes. Add a column of defects fixed.")
    still_open = data.cumulative - np.cumsum(data.fixed)
    if (still_open < 0).any():
        row = int((still_open < 0).argmax())
        where = f'"{data.labels[row]}"' if data.labels else f"row {row + 1}"
        raise InputError(
            f"By {where}, more defects are fixed than found. If some were open before the data "
            "starts, add them to those found in its first row."
        )
    return still_open.astype(float)
