"""What "ready" means."""

import math
from dataclasses import dataclass, replace

import numpy as np

from srgm_core.data import FailureData, Floats, InputError
from srgm_core.data.arguments import number
from srgm_core.forecasting.counts import chances_by_draw
from srgm_core.planning.dates import usual_step

_MOST_DEFECTS = 10**9
_USUAL_ROWS = 4
_USUAL_DAYS = 28
_USUAL_SHARE_OF_AVERAGE = 1 / 3


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """A limit on the `period` after release, to be kept with a chance of `confidence`.

    Give either `defects`, the most that may be found in it (0 for no failure at all), or `rate`,
    the highest underlying rate over it, per unit of the data's time.
    """

    period: float
    defects: int | None = None
    rate: float | None = None
    confidence: float = 0.9
    open_defects: int | None = None
    """Also: the most that may be found and not yet fixed, at the release."""
    severities: tuple[tuple[str, int], ...] = ()
    """Also: the most of each severity in the period, as pairs. A mapping is taken too."""

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "severities", tuple(dict(self.severities).items()))
        except (TypeError, ValueError):
            raise InputError('Give `severities` as limits by name: {"Critical": 0}.') from None
        if (self.defects is None) == (self.rate is None):
            raise InputError("A criterion has one limit. Give either `defects` or `rate`.")
        given = [most for most in (self.defects, self.open_defects) if most is not None]
        for most in (*given, *(most for _, most in self.severities)):
            if not (0 <= number(most, "defects") <= _MOST_DEFECTS and most % 1 == 0):
                raise InputError(
                    f"The limit is {most:g} defects. Give a whole number of 0 or more."
                )
        if self.rate is not None and not 0 < number(self.rate, "rate") < math.inf:
            raise InputError(f"The highest rate is {self.rate:g}. Give a number above 0.")
        if not 0 < number(self.period, "period") < math.inf:
            raise InputError(f"The period after release is {self.period:g}. Give a number above 0.")
        if not 0 < number(self.confidence, "confidence") < 1:
            raise InputError(
                f"The confidence is {self.confidence:g}. Give a share between 0 and 1, such as 0.9."
            )

    @classmethod
    def usual(cls, data: FailureData, *, period: float | None = None) -> "Criterion":
        """A third of the defects that such a period has averaged in testing, and at least 1.

        The period is four rows, or four weeks if the rows are days.
        """
        if period is None:
            period = _USUAL_ROWS * usual_step(data)
            if data.calendar.unit == "day" and data.end >= _USUAL_DAYS:
                period = max(period, _USUAL_DAYS)
        least = cls(period=period, defects=1)
        defects = _USUAL_SHARE_OF_AVERAGE * data.total * period / data.end
        return replace(least, defects=int(np.clip(defects + 0.5 + 1e-9, 1, _MOST_DEFECTS)))

    @property
    def has_further_limits(self) -> bool:
        return self.open_defects is not None or bool(self.severities)

    def _chance(self, expected: Floats, dispersion: float) -> Floats:
        """The chance of keeping the limit, from draws of the failures expected in the period."""
        return self._chances_by_draw(expected, dispersion).mean(axis=-1)

    def _chances_by_draw(self, expected: Floats, dispersion: float) -> Floats:
        if self.rate is not None:
            return (expected <= self.rate * self.period).astype(float)
        return chances_by_draw(int(self.defects or 0), expected, dispersion)
