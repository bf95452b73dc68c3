"""Refit a model at earlier points of the same test, to see what it would have said."""

import math
from dataclasses import dataclass

import numpy as np

from srgm_core.data import FailureData, Floats, positive_integer
from srgm_core.estimation import Fit, fit, loglik_of, mean_value_of
from srgm_core.models import Clock, Curve, clock_to_fit_on, curve_for

# A curve with two parameters needs one row more.
FEWEST_ROWS = 3
# A judgement: fits to less than this share of a test are too rough to be worth showing.
_FIRST_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Hindsight:
    """The result of `hindsight`. Each of its arrays has one value for each of `fits`.

    Attributes
    ----------
    fits : tuple of Fit
        Each is fitted to the data up to a later time than the one before, and the last to all.
    """

    fits: tuple[Fit, ...]

    @property
    def time(self) -> Floats:
        """The time at which each fit's data ends."""
        return np.array([fit.data.end for fit in self.fits])

    @property
    def total(self) -> Floats:
        """Each fit's estimate of the total."""
        return np.array([fit.total for fit in self.fits])

    @property
    def relative_error(self) -> Floats:
        """How far each fit overshoots the final count, as a share of it. NaN if it failed."""
        data = self.fits[-1].data
        predicted = np.array([fit.mean(data.end) for fit in self.fits])
        failed = [fit.status == "failed" for fit in self.fits]
        return np.where(failed, math.nan, predicted / (data.total or math.nan) - 1)

    @property
    def prequential_loglik(self) -> float:
        """The log-likelihood of each stretch of data under the fit made just before it.

        It is NaN if any of those fits failed, since a score on fewer stretches is not comparable.
        """
        scores = [
            loglik_of(mean_value_of(earlier), later.data, later.clock) - earlier.loglik
            for earlier, later in zip(self.fits, self.fits[1:], strict=False)
        ]
        usable = scores and all(fit.status != "failed" for fit in self.fits[:-1])
        return math.fsum(scores) if usable else math.nan


def hindsight(
    data: FailureData,
    model: str | Curve = "goel-okumoto",
    *,
    method: str = "mle",
    clock: str | Clock = "time",
    steps: int = 30,
) -> Hindsight:
    """Refit a model as it would have been fitted at earlier rows, from a quarter of the way in.

    Parameters
    ----------
    data
        Counts or failure times.
    model, method, clock
        As for `fit`, but the model is a curve and not a gap model. The effort or coverage of later
        rows is taken as known.
    steps
        The most fits to make, 1 or more. They are spread evenly over the rows.

    Returns
    -------
    Hindsight

    Raises
    ------
    InputError
        If `steps` is not a whole number of 1 or more, or for any reason that `fit` does.

    Examples
    --------
    >>> data = FailureData.from_counts([31, 26, 22, 21, 14, 12, 12, 7, 6, 5, 3, 3])
    >>> hindsight(data, steps=3).time.tolist()
    [4.0, 8.0, 12.0]
    """
    clock, model = clock_to_fit_on(data, clock), curve_for(model)
    parts = [data.until(t) for t in _cut_times(data, positive_integer(steps, "steps"))]
    return Hindsight(tuple(fit(part, model, method=method, clock=clock) for part in parts))


def _cut_times(data: FailureData, most: int) -> Floats:
    """Return up to `most` times with enough data to fit, the last of which is the data's end."""
    first_failure = int(np.argmax(data.failures > 0))
    first = min(max(FEWEST_ROWS - 1, int(_FIRST_SHARE * len(data)), first_failure), len(data) - 1)
    rows = np.linspace(len(data) - 1, first, min(most, len(data))).round().astype(int)
    return np.unique(np.append(data.time[rows[rows < len(data) - 1]], data.end))
