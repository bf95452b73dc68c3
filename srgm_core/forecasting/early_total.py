"""An early estimate of the total, with the detection rate of an earlier release."""

import math
from dataclasses import dataclass

from scipy.special import ndtri

from srgm_core.data import (
    FailureData,
    InputError,
    check_choice,
    check_data,
    check_level,
    number,
    positive,
)
from srgm_core.estimation import fit
from srgm_core.forecasting.earlier import before_release, time_scale
from srgm_core.models import clock_for


@dataclass(frozen=True, kw_only=True)
class HeldRate:
    """The result of `held_rate`: Goel–Okumoto's total, with its rate held at a known value.

    Attributes
    ----------
    rate : float
        The detection rate `b`, for each unit of the data's time.
    total : float
        The estimate of the faults in all.
    found : int
        The faults found so far.
    """

    rate: float
    total: float
    found: int

    def interval(
        self, level: float = 0.95, *, dispersion: float = 1.0, name: str = "a"
    ) -> tuple[float, float]:
        """Give an interval for the total, on the assumption that the rate is right.

        Parameters
        ----------
        level
            The chance that the interval holds the total, between 0 and 1.
        dispersion
            The variance of a count over its mean. The published interval uses Poisson's, 1.
        name
            "a" gives the published interval of the parameter. It also covers other runs of the
            test, so it can start below the faults found. With "total" it never does.

        Returns
        -------
        tuple of float
            The lower and the upper limit.

        Raises
        ------
        InputError
            If `level` is not between 0 and 1, `dispersion` is not a finite number above 0, or
            `name` is unknown.
        """
        check_level(level)
        check_choice(name, ("total", "a"), "interval")
        positive(dispersion, "dispersion")
        half_width = float(ndtri(0.5 + level / 2)) * self.total * math.sqrt(dispersion / self.found)
        least = float(self.found) if name == "total" else 0.0
        return max(self.total - half_width, least), self.total + half_width


def held_rate(data: FailureData, earlier: FailureData | float) -> HeldRate:
    """Estimate the total early in a test, by the method of Xie, Hong and Wohlin (1997).

    Parameters
    ----------
    data
        The present release's failures.
    earlier
        An earlier release's failures, or its Goel–Okumoto rate `b` for each unit of `data`'s time.

    Returns
    -------
    HeldRate

    Raises
    ------
    InputError
        If no defect has been found, the rate is not above 0, the earlier release never slowed,
        or its unit of time cannot be converted.

    Examples
    --------
    >>> first_weeks = FailureData.from_counts([3, 3, 38, 19, 12, 13, 26, 32, 8, 8, 11])
    >>> round(held_rate(first_weeks, 0.098076).total, 2)
    262.12
    """
    check_data(data)
    rate = _rate_of(earlier, data) if isinstance(earlier, FailureData) else earlier
    if not 0 < number(rate, "earlier") < math.inf:
        raise InputError(f"The rate is {rate:g}. Give a number above 0.")
    if not data.total:
        raise InputError("No defect has been found yet. Ask again once there is one.")
    tested = float(clock_for(data, "time").reading(data.end))
    return HeldRate(rate=rate, total=data.total / -math.expm1(-rate * tested), found=data.total)


def _rate_of(earlier: FailureData, data: FailureData) -> float:
    fitted, scale = fit(before_release(earlier), "goel-okumoto"), time_scale(earlier, data)
    if scale is None:
        raise InputError(
            f"The earlier release is counted by {earlier.calendar.unit}, and this one by "
            f"{data.calendar.unit}. Read both in the same unit."
        )
    if fitted.status != "ok":
        raise InputError("The earlier release's defects never slowed. Choose another release.")
    return fitted.params["b"] / scale
