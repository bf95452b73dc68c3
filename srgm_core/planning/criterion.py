"""What "ready" means: the conditions that a release must meet, and with what confidence."""

import math
from dataclasses import dataclass
from typing import Any

from srgm_core.data import FailureData, InputError, check_data, number
from srgm_core.planning.conditions import (
    Condition,
    DefectsAfterRelease,
    OpenDefects,
    RateAfterRelease,
    TargetMtbf,
)
from srgm_core.planning.dates import typical_row_length

# Far above any real limit, and small enough to be exact as a float.
_MOST_DEFECTS = 10**9
# The suggested period is about a month of weekly rows, or of daily ones.
_USUAL_ROWS = 4
_USUAL_DAYS = 28
# A convention, not a fitted value: ready when defects have fallen to a third of their average.
_USUAL_SHARE_OF_AVERAGE = 1 / 3


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """The conditions that a release must meet, all at once, with a chance of `confidence`.

    Give at least one condition. Times are in the data's unit.

    Parameters
    ----------
    period
        The time after release that `defects`, `rate` and `severities` apply to. Above 0. The other
        conditions need none.
    defects
        The most defects that may be found in the period: a whole number, 0 for none at all.
    rate
        In place of `defects`: the highest underlying rate over the period, in defects for each
        unit of time. Above 0.
    confidence
        The chance required of meeting every condition, between 0 and 1.
    open_defects
        The most defects that may be found and not yet fixed on the day of the release.
    severities
        The most defects of each severity that may be found in the period, such as
        ``{"Critical": 1}``. It is kept as pairs.
    open_severities
        The most defects of each severity that may be open on the day of the release, such as
        ``{"Blocker": 0}``. A limit counts its own severity only. It is kept as pairs.
    mtbf
        The lowest instantaneous mean time between failures at the release, in full use. Above 0.

    Raises
    ------
    InputError
        If there is no condition, a value is out of range, `defects` and `rate` are both given, or
        a limit after release has no `period`.

    Examples
    --------
    >>> criterion = Criterion(open_severities={"Blocker": 0}, defects=10, period=4)
    >>> [condition.describe("week") for condition in criterion.conditions]
    ['no open Blocker defects at the release', 'at most 10 defects in the 4 weeks after release']
    """

    period: float | None = None
    defects: int | None = None
    rate: float | None = None
    confidence: float = 0.9
    open_defects: int | None = None
    severities: tuple[tuple[str, int], ...] = ()
    open_severities: tuple[tuple[str, int], ...] = ()
    mtbf: float | None = None

    def __post_init__(self) -> None:
        for name in ("severities", "open_severities"):
            object.__setattr__(self, name, _limits_by_severity(getattr(self, name), name))
        for name in ("defects", "open_defects"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _count_limit(getattr(self, name), name))
        _check_positive(self.rate, "rate", "The highest rate")
        _check_positive(self.mtbf, "mtbf", "The target MTBF")
        _check_positive(self.period, "period", "The period after release")
        if not 0 < number(self.confidence, "confidence") < 1:
            raise InputError(
                f"The confidence is {self.confidence:g}. Give a share between 0 and 1, such as 0.9."
            )
        if self.defects is not None and self.rate is not None:
            raise InputError("`defects` and `rate` limit the same thing. Give only one of them.")
        if not self.conditions:
            raise InputError(
                "A criterion needs a condition. Give `defects`, `rate`, `mtbf`, `open_defects`, "
                "`severities` or `open_severities`."
            )

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """Each condition on its own: those on open defects first, then those after release."""
        found: list[Condition] = [
            OpenDefects(limit=limit, severity=severity)
            for severity, limit in (*self.open_severities, (None, self.open_defects))
            if limit is not None
        ]
        found += [
            DefectsAfterRelease(limit=limit, severity=severity, period=self._required_period())
            for severity, limit in ((None, self.defects), *self.severities)
            if limit is not None
        ]
        if self.rate is not None:
            found.append(RateAfterRelease(limit=self.rate, period=self._required_period()))
        if self.mtbf is not None:
            found.append(TargetMtbf(limit=self.mtbf))
        return tuple(found)

    @property
    def has_further_limits(self) -> bool:
        """Whether there is any condition other than `defects` or `rate`."""
        others = (self.open_defects, self.mtbf, *self.severities, *self.open_severities)
        return any(limit is not None for limit in others)

    def period_for(self, data: FailureData) -> float:
        """Return the time after release for which to report defects.

        Parameters
        ----------
        data
            The data being judged.

        Returns
        -------
        float
            `period` if there is one. Otherwise four rows, or four weeks if the rows are days.
        """
        check_data(data)
        return self.period or _usual_period(data)

    @classmethod
    def usual(cls, data: FailureData, *, period: float | None = None) -> "Criterion":
        """Suggest a limit on the defects after release, for when the user has given none.

        Parameters
        ----------
        data
            The defects found so far.
        period
            The time after release. By default four rows, or four weeks if the rows are days.

        Returns
        -------
        Criterion
            Allows a third of the defects that such a period has averaged so far, and at least 1.

        Raises
        ------
        InputError
            If `data` is not `FailureData`, or `period` is not above 0.
        """
        check_data(data)
        _check_positive(period, "period", "The period after release")
        period = period or _usual_period(data)
        defects = _USUAL_SHARE_OF_AVERAGE * data.total * period / data.end
        # The small addition rounds a half upwards whatever the unit of time.
        return cls(period=period, defects=int(min(max(defects + 0.5 + 1e-9, 1), _MOST_DEFECTS)))

    def _required_period(self) -> float:
        if self.period is None:
            raise InputError("A limit on defects after release needs a `period`, such as period=4.")
        return self.period


def _usual_period(data: FailureData) -> float:
    period = _USUAL_ROWS * typical_row_length(data)
    is_daily = data.calendar.unit == "day" and data.end >= _USUAL_DAYS
    return max(period, _USUAL_DAYS) if is_daily else period


def _limits_by_severity(given: Any, name: str) -> tuple[tuple[str, int], ...]:
    try:
        limits = dict(given)
    except (TypeError, ValueError):
        limits = None
    if limits is None or not all(isinstance(severity, str) for severity in limits):
        raise InputError(f'`{name}` is {given!r}. Give limits by name: {{"Critical": 0}}.')
    return tuple((severity, _count_limit(limit, name)) for severity, limit in limits.items())


def _count_limit(limit: Any, name: str) -> int:
    if not (0 <= number(limit, name) <= _MOST_DEFECTS and limit % 1 == 0):
        raise InputError(f"The limit is {limit:g} defects. Give a whole number of 0 or more.")
    return int(limit)


def _check_positive(value: float | None, name: str, described: str) -> None:
    if value is not None and not 0 < number(value, name) < math.inf:
        raise InputError(f"{described} is {value:g}. Give a number above 0.")
