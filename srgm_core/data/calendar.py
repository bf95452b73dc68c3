"""The link between a data set's time and real dates."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from srgm_core.data.arguments import number, time_text
from srgm_core.data.errors import InputError

# The days in each unit that has a known length. A month's is the average.
_DAYS_IN = {
    "second": 1 / 86_400,
    "minute": 1 / 1440,
    "hour": 1 / 24,
    "day": 1.0,
    "week": 7.0,
    "month": 365.25 / 12,
}


@dataclass(frozen=True)
class Calendar:
    """The unit in which a data set counts time, and the day from which it counts.

    Attributes
    ----------
    unit
        Such as "week". With a `start`, it is one of second, minute, hour, day, week and month.
    start
        The day whose first moment is time 0. Without it, the methods raise InputError.
    """

    unit: str = "period"
    start: date | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.unit, str):
            raise InputError(f'The unit is {self.unit!r}. Give its name, such as "week".')
        if self.start is not None:
            object.__setattr__(self, "start", _day(self.start))
        if self.start is not None and self.unit not in _DAYS_IN:
            raise InputError(
                f'A start date needs a unit of known length, and "{self.unit}" has none. '
                f"Use one of: {', '.join(_DAYS_IN)}."
            )

    @property
    def days_per_unit(self) -> float | None:
        """The unit's usual length, or None for a unit such as a sprint."""
        return _DAYS_IN.get(self.unit)

    def moment_at(self, t: float) -> datetime:
        """Return the instant at time `t`. Week 1 ends at midnight, seven days after the start."""
        origin, t = self._origin(), number(t, "t")
        try:
            if self.unit != "month":
                return origin + timedelta(days=t * _DAYS_IN[self.unit])
            whole, part = divmod(t, 1)
            first, last = _add_months(origin, int(whole)), _add_months(origin, int(whole) + 1)
        except (OverflowError, ValueError):
            raise InputError(
                f"No date lies at {self.unit} {time_text(t)}. Give a nearer time."
            ) from None
        return first + part * (last - first)

    def date_at(self, t: float) -> date:
        """Return the last day that a time covers: the Sunday, if weeks start on a Monday.

        Parameters
        ----------
        t
            A time, in `unit`.

        Returns
        -------
        datetime.date

        Raises
        ------
        InputError
            If there is no `start`, or `t` is not a number or lies beyond the years 1 to 9999.
        """
        return (self.moment_at(t) - timedelta(milliseconds=1)).date()

    def time_at(self, day: date) -> float:
        """Return the time at the end of a day. This is the inverse of `date_at`.

        Parameters
        ----------
        day
            A date. The time of day of a datetime is ignored.

        Returns
        -------
        float
            In `unit`. It is 0 or less for a day before `start`.

        Raises
        ------
        InputError
            If there is no `start`, or `day` is not a date.
        """
        origin, moment = self._origin(), datetime.combine(_day(day), time()) + timedelta(days=1)
        if self.unit != "month":
            return (moment - origin).days / _DAYS_IN[self.unit]
        whole = 12 * (moment.year - origin.year) + moment.month - origin.month
        whole -= _add_months(origin, whole) > moment
        first, last = _add_months(origin, whole), _add_months(origin, whole + 1)
        return whole + (moment - first) / (last - first)

    def _origin(self) -> datetime:
        if self.start is None:
            raise InputError("This data has no dates. Give it a start date, or use its own time.")
        return datetime.combine(self.start, time())


def _day(day: object) -> date:
    """Return `day` as a date without a time, or raise InputError."""
    if not isinstance(day, date):
        raise InputError(f"{day!r} is not a date. Give one such as `datetime.date(2026, 7, 13)`.")
    return day.date() if isinstance(day, datetime) else day


def _add_months(moment: datetime, months: int) -> datetime:
    year, month = divmod(12 * moment.year + moment.month - 1 + months, 12)
    day = min(moment.day, monthrange(year, month + 1)[1])
    return moment.replace(year=year, month=month + 1, day=day)
