"""Musa's reliability demonstration chart: a sequential test of a target MTBF.

It is Wald's sequential probability ratio test for a Poisson process, of the target failure rate
against a rate that is `ratio` times as high.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    check_data,
    floats,
    frozen,
    number,
    time_text,
)

Decision = Literal["accept", "reject", "continue"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Demonstration:
    """A reliability demonstration test. Build it with `demonstrate_mtbf`.

    All times are in the data's unit, and count from the start of the demonstration. Musa's chart
    divides them by `mtbf`.

    Attributes
    ----------
    mtbf, ratio, consumer_risk, supplier_risk : float
        The arguments of `demonstrate_mtbf`.
    times : numpy.ndarray
        The time of each failure.
    duration : float
        How long the demonstration has run.
    """

    mtbf: float
    ratio: float
    consumer_risk: float
    supplier_risk: float
    times: Floats
    duration: float

    def accept_after(self, failures: ArrayLike) -> Floats:
        """Return the time that must pass with at most `failures` for the target to be accepted.

        Parameters
        ----------
        failures
            One or more counts of failures.

        Returns
        -------
        numpy.ndarray
            A time for each count, in the data's unit.

        Raises
        ------
        InputError
            If a count is not a finite number of 0 or more.
        """
        return self._boundary(failures, self.consumer_risk / (1 - self.supplier_risk))

    def reject_before(self, failures: ArrayLike) -> Floats:
        """Return the time by which `failures` reject the target.

        Parameters
        ----------
        failures
            One or more counts of failures.

        Returns
        -------
        numpy.ndarray
            A time for each count, in the data's unit. It is negative if they are too few.

        Raises
        ------
        InputError
            If a count is not a finite number of 0 or more.
        """
        return self._boundary(failures, (1 - self.consumer_risk) / self.supplier_risk)

    @property
    def decision(self) -> Decision:
        """The first boundary that was reached, "accept" or "reject", or else "continue"."""
        accepted, rejected = self._first_crossings()
        if accepted == rejected:
            return "continue"
        return "accept" if accepted < rejected else "reject"

    @property
    def decided_at(self) -> float | None:
        """The time at which the first boundary was reached, or None if neither has been."""
        time = min(self._first_crossings())
        return time if math.isfinite(time) else None

    def _first_crossings(self) -> tuple[float, float]:
        """Return the first time in the accept region and in the reject region, or infinity."""
        failures = np.arange(len(self.times) + 1)
        needed = self.accept_after(failures)
        accepted = needed[needed <= np.append(self.times, self.duration)]
        rejected = self.times[self.times <= self.reject_before(failures[1:])]
        return float(accepted.min(initial=np.inf)), float(rejected.min(initial=np.inf))

    def _boundary(self, failures: ArrayLike, likelihood_ratio: float) -> Floats:
        """Return the time at which so many `failures` give Wald's `likelihood_ratio`."""
        counts = floats(failures, "failures")
        if not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError(f"`failures` is {failures!r}. Give counts of 0 or more.")
        logs = counts * math.log(self.ratio) - math.log(likelihood_ratio)
        return self.mtbf * logs / (self.ratio - 1)


def demonstrate_mtbf(
    data: FailureData,
    mtbf: float,
    *,
    start: float = 0.0,
    ratio: float = 2.0,
    consumer_risk: float = 0.1,
    supplier_risk: float = 0.1,
) -> Demonstration:
    """Test whether failure times demonstrate a target mean time between failures (MTBF).

    The risks hold for independent failures at a constant rate. So start where the software
    stopped changing, and choose that time from your records and not from the failures.

    Parameters
    ----------
    data
        Failure times.
    mtbf
        The target, in the data's unit of time. Above 0.
    start
        When the demonstration began, from 0 to before `data.end`. Failures up to then are left out.
    ratio
        The discrimination ratio, above 1. An MTBF of `mtbf / ratio` should be rejected.
    consumer_risk
        The chance of accepting software whose MTBF is `mtbf / ratio`. Between 0 and 0.5.
    supplier_risk
        The chance of rejecting software that just meets the target. Between 0 and 0.5.

    Returns
    -------
    Demonstration

    Raises
    ------
    InputError
        If the data holds counts, or an argument is outside its range.

    Examples
    --------
    >>> data = FailureData.from_failure_times([19, 32], end=100)
    >>> test = demonstrate_mtbf(data, 25)
    >>> test.decision, round(test.decided_at, 1)
    ('accept', 89.6)
    """
    check_data(data)
    if data.kind != "times":
        raise InputError(
            "A demonstration test needs the time of each failure, and this data has counts per "
            "interval. Give failure times, or use `assess` with `Criterion(mtbf=...)`."
        )
    if not 0 < number(mtbf, "mtbf") < math.inf:
        raise InputError(f"The target MTBF is {mtbf:g}. Give a time above 0.")
    if not 0 <= number(start, "start") < data.end:
        raise InputError(
            f"The start is {time_text(start)}. Give a time from 0 to before {time_text(data.end)}."
        )
    if not 1 < number(ratio, "ratio") < math.inf:
        raise InputError(f"`ratio` is {ratio:g}. Give a number above 1, such as 2.")
    for name, risk in {"consumer_risk": consumer_risk, "supplier_risk": supplier_risk}.items():
        if not 0 < number(risk, name) < 0.5:
            raise InputError(f"`{name}` is {risk:g}. Give a chance between 0 and 0.5, such as 0.1.")
    return Demonstration(
        mtbf=float(mtbf),
        ratio=float(ratio),
        consumer_risk=float(consumer_risk),
        supplier_risk=float(supplier_risk),
        times=frozen(data.time[data.time > start] - start),
        duration=data.end - start,
    )
