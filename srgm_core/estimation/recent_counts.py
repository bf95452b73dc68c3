"""Schneidewind's methods 2 and 3, which let recent counts outweigh early ones."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    check_choice,
    check_data,
    floats,
    is_number,
)
from srgm_core.estimation.fitting import fit
from srgm_core.estimation.results.curve_fit import Fit, mean_value_of
from srgm_core.estimation.results.diagnosis import Status

_CRITERIA = ("cumulative", "weighted", "next-failure")


@dataclass(frozen=True, repr=False)
class RecentFit:
    """A fit whose rate is alpha·exp(−beta·(t − origin)). Build it with `schneidewind`.

    Attributes
    ----------
    start : int
        The first interval, counting from 1, whose own count is used.
    origin : float
        The time from which the curve runs: the start of that interval under method 2, and 0 under
        method 3.
    """

    start: int
    origin: float
    _found_before: int
    _fit: Fit

    @property
    def status(self) -> Status:
        """One of "ok", "no-growth", "boundary" and "failed", as for a `Fit`."""
        return self._fit.status

    @property
    def reason(self) -> str:
        """Why the status is not "ok", or a caution about an "ok" fit. Otherwise empty."""
        return self._fit.reason

    @property
    def alpha(self) -> float:
        """The rate at `origin`. NaN where the data cannot determine it."""
        return math.nan if self.status in ("failed", "boundary") else float(self._fit.intensity(0))

    @property
    def beta(self) -> float:
        """The rate's decay for each unit of time. NaN where the data cannot determine it."""
        return self._fit.params["b"]

    @property
    def total(self) -> float:
        """The failures expected in all, with those found before `origin`."""
        return self._found_before + self._fit.total

    def mean(self, t: ArrayLike) -> Floats:
        """Return the failures expected by a time, with those found before `origin`.

        Parameters
        ----------
        t
            One or more times, in the data's unit. They may lie past the data.

        Returns
        -------
        numpy.ndarray or float
            The expected running total, with the shape of `t`. NaN before `origin`.

        Raises
        ------
        InputError
            If `t` does not hold numbers.
        """
        since = floats(t, "t") - self.origin
        return np.where(since < 0, np.nan, self._found_before + self._fit.mean(since))[()]

    def __repr__(self) -> str:
        rate = f"alpha={self.alpha:.4g}, beta={self.beta:.4g}"
        return f"<RecentFit from interval {self.start} ({self.status}): {rate}>"


def schneidewind(
    data: FailureData, *, method: int = 2, start: int | None = None, criterion: str = "cumulative"
) -> RecentFit:
    """Fit Schneidewind's model: Goel–Okumoto, with less weight on the early counts.

    Parameters
    ----------
    data
        Counts per interval.
    method
        2 leaves out the counts before interval `start`. 3 pools them into one.
    start
        An interval, counting from 1. By default it is the best in the first half of the data.
    criterion
        How the best `start` is chosen: by the mean squared error of the "cumulative" count, of the
        "weighted" counts, or of the time to the "next-failure".

    Returns
    -------
    RecentFit
        Read its `status` before its numbers.

    Raises
    ------
    InputError
        If the data holds failure times, or `method`, `start` or `criterion` is not one of those
        allowed.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> counts = [20, 18, 25, 30, 35, 36, 31, 32, 29, 26, 24, 21, 18, 20]
    >>> srgm.schneidewind(srgm.FailureData.from_counts(counts))
    <RecentFit from interval 6 (ok): alpha=37.39, beta=0.08305>
    """
    check_data(data)
    if data.kind != "counts":
        raise InputError("Schneidewind's methods need counts. Use `data.as_counts()`.")
    if not is_number(method) or method not in (2, 3):
        raise InputError(f"There is no Schneidewind method {method}. Choose 2 or 3.")
    check_choice(criterion, _CRITERIA, "criterion")
    if start is None:
        # A late start would always win, because two parameters fit a few intervals closely.
        # Empty intervals at the end do not count towards the half.
        last = max(len(np.trim_zeros(data.failures, "b")) // 2, 1)
        candidates = [_from_interval(data, method, s) for s in range(1, last + 1)]
        return min(candidates, key=lambda recent: squared_error(data, recent, criterion))
    if not is_number(start) or start not in range(1, len(data) + 1):
        raise InputError(f"There is no interval {start}. Choose a start from 1 to {len(data)}.")
    return _from_interval(data, method, int(start))


def _from_interval(data: FailureData, method: int, start: int) -> RecentFit:
    skipped = start - 1
    earlier = int(data.failures[:skipped].sum())
    if method == 3 and skipped:
        counts, ends = [earlier, *data.failures[skipped:]], data.time[skipped - 1 :]
        return RecentFit(start, 0.0, 0, fit(FailureData.from_counts(counts, ends)))
    origin = float(data.time[skipped - 1]) if skipped else 0.0
    recent = FailureData.from_counts(data.failures[skipped:], data.time[skipped:] - origin)
    return RecentFit(start, origin, earlier, fit(recent))


@np.errstate(all="ignore")
def squared_error(data: FailureData, recent: RecentFit, criterion: str) -> float:
    """Return a criterion's value over the intervals from `start`. Infinite with no estimate."""
    if recent.status != "ok":
        return math.inf
    used = slice(recent.start - 1, None)
    ends, counts, totals = data.time[used], data.failures[used], data.cumulative[used]
    if criterion == "cumulative":
        squares = (recent.mean(ends) - totals) ** 2
    elif criterion == "weighted":
        expected = recent.mean(ends) - recent.mean(np.append(0, data.time)[:-1][used])
        squares = np.exp(recent.beta * (ends - recent.origin)) * (expected - counts) ** 2
    else:
        # From each interval, look ahead to the next one that has failures.
        ahead = np.flatnonzero(counts)
        ahead = ahead[np.searchsorted(ahead, np.arange(ahead.max(initial=0)), side="right")]
        predicted = recent.origin + mean_value_of(recent._fit).reading_at(
            totals[ahead] - recent._found_before
        )
        squares = (predicted - ends[ahead])[np.isfinite(predicted)] ** 2
    return float(squares.mean()) if squares.size else math.inf
