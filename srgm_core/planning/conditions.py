"""The kinds of condition that a release can be asked to meet.

To add a kind, write one subclass of `Condition` here, and give `Criterion` a field that makes it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import FailureData, Floats, InputError, time_text
from srgm_core.estimation import open_counts
from srgm_core.forecasting import Forecast, backlog, chances_by_draw, forecast_of_label
from srgm_core.planning.dates import typical_row_length
from srgm_core.planning.plan import Plan
from srgm_core.planning.planned_defects import expected_after_release
from srgm_core.planning.severity_labels import SEVERITY, severity_label


@dataclass(frozen=True, kw_only=True)
class Condition(ABC):
    """One limit that a release must keep, on all defects or on those of one `severity`."""

    kind: ClassVar[str]
    """The name by which results and JSON know this kind."""
    limit: float
    severity: str | None = None

    @abstractmethod
    def chances(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        """Return the chance of being met by a release on each date (rows), in each draw."""

    @abstractmethod
    def value_now(self, forecast: Forecast, plan: Plan) -> float:
        """Return the limited quantity for a release now: its count, or its median forecast."""

    @abstractmethod
    def describe(self, unit: str) -> str:
        """Return the condition in words, for data whose unit of time is `unit`."""

    def check(self, data: FailureData) -> None:
        """Raise InputError, with the cure, if `data` cannot support this condition."""
        if self.severity is not None:
            severity_label(data, self.severity)

    def can_forecast(self, data: FailureData) -> bool:
        """Return whether `data` gives a chance for a future date, and not only the state now."""
        return True

    def is_implied_by(self, other: "Condition") -> bool:
        """Return whether `other` is the same limit, or a tighter one, on all severities."""
        covers = self.severity is not None and other.severity is None
        return covers and other.kind == self.kind and other.limit <= self.limit

    def _part(self, forecast: Forecast) -> Forecast:
        """Return the forecast of the defects that this condition counts."""
        if self.severity is None:
            return forecast
        return forecast_of_label(forecast, SEVERITY, severity_label(forecast.data, self.severity))

    def _defects(self, adjective: str = "") -> str:
        """Return words such as "no open Blocker defects" or "at most 1 defect"."""
        amount = f"at most {self.limit:,}" if self.limit else "no"
        noun = "defect" if self.limit == 1 else "defects"
        return " ".join(filter(None, [amount, adjective, self.severity, noun]))


@dataclass(frozen=True, kw_only=True)
class OpenDefects(Condition):
    """At most `limit` defects are found and not yet fixed on the day of the release."""

    kind = "open"
    limit: int

    def chances(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        """For now, the chance is exactly 0 or 1. Without fixing dates, today's state stands."""
        data, times = forecast.data, np.asarray(dates, dtype=float)
        met_now = float(self.value_now(forecast, plan) <= self.limit)
        is_later = times > data.end
        if not (is_later.any() and self.can_forecast(data)):
            return np.full_like(forecast.expected(times), met_now, dtype=float)
        later = backlog(self._part(forecast))._chances_by_draw(
            self.limit, times, plan.pace, plan.fix_pace
        )
        return np.where(is_later[..., None], later, met_now)

    def value_now(self, forecast: Forecast, plan: Plan) -> float:
        return forecast.data.open_count(self.severity) or 0

    def describe(self, unit: str) -> str:
        return f"{self._defects('open')} at the release"

    def check(self, data: FailureData) -> None:
        super().check(data)
        if data.open_count(self.severity) is None:
            which = "defects" if self.severity is None else f"{self.severity} defects"
            raise InputError(
                f"The data does not say how many {which} are open. Use an export with each "
                "defect's status or closing date, or add a column of those fixed."
            )
        counted = self._counted(data)
        if counted is not None and counted.open_now is None:
            open_counts(counted)  # Raises InputError if more were fixed than found.

    def can_forecast(self, data: FailureData) -> bool:
        return data.fixed is not None if self.severity is None else SEVERITY in data.fixed_groups

    def turnover_time(self, forecast: Forecast) -> float:
        """Return about how long the number that this condition counts stays alike."""
        return backlog(self._part(forecast))._hazard.turnover_time()

    def _counted(self, data: FailureData) -> FailureData | None:
        """Return the defects that this condition counts, or None if there have been none."""
        if self.severity is None:
            return data
        label = severity_label(data, self.severity)
        return data.only(SEVERITY, label) if label in data.groups[SEVERITY] else None


@dataclass(frozen=True, kw_only=True)
class AfterRelease(Condition):
    """A condition that depends only on the defects expected in some time after the release."""

    @abstractmethod
    def expected(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        """Return the mean of the limited count or rate, for each date (rows) and draw."""

    @abstractmethod
    def chances_given(self, forecast: Forecast, expected: Floats) -> Floats:
        """Return the chance of being met, for each value that `expected` may take."""

    def chances(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        return self.chances_given(forecast, self.expected(forecast, plan, dates))


@dataclass(frozen=True, kw_only=True)
class DefectsAfterRelease(AfterRelease):
    """At most `limit` defects are found in the `period` after the release."""

    kind = "defects"
    limit: int
    period: float

    def expected(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        return expected_after_release(self._part(forecast), plan, dates, self.period)

    def chances_given(self, forecast: Forecast, expected: Floats) -> Floats:
        return chances_by_draw(self.limit, expected, self._part(forecast).dispersion)

    def value_now(self, forecast: Forecast, plan: Plan) -> float:
        expected = self.expected(forecast, plan, forecast.data.end)
        return int(self._part(forecast)._quantiles(0.5, expected))

    def describe(self, unit: str) -> str:
        return f"{self._defects()} in the {_duration(self.period, unit)} after release"


@dataclass(frozen=True, kw_only=True)
class RateAfterRelease(AfterRelease):
    """The underlying rate, averaged over the `period` after the release, is at most `limit`."""

    kind = "rate"
    period: float

    def expected(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        return expected_after_release(forecast, plan, dates, self.period) / self.period

    def chances_given(self, forecast: Forecast, expected: Floats) -> Floats:
        return (expected <= self.limit).astype(float)

    def value_now(self, forecast: Forecast, plan: Plan) -> float:
        return float(np.median(self.expected(forecast, plan, forecast.data.end)))

    def describe(self, unit: str) -> str:
        rate = f"{self.limit:g} defect{'' if self.limit == 1 else 's'} per {unit}"
        return f"at most {rate} in the {_duration(self.period, unit)} after release"


@dataclass(frozen=True, kw_only=True)
class TargetMtbf(AfterRelease):
    """The instantaneous mean time between failures at the release is at least `limit`."""

    kind = "mtbf"
    # The instantaneous rate is read over this share of a row, in which it hardly changes.
    INSTANT: ClassVar[float] = 0.1

    def expected(self, forecast: Forecast, plan: Plan, dates: ArrayLike) -> Floats:
        # An MTBF is stated for full use, so a slow start in the field must not flatter it.
        instant = self.INSTANT * typical_row_length(forecast.data)
        return expected_after_release(forecast, replace(plan, usage=None), dates, instant) / instant

    def chances_given(self, forecast: Forecast, expected: Floats) -> Floats:
        return (expected * self.limit <= 1).astype(float)

    def value_now(self, forecast: Forecast, plan: Plan) -> float:
        rate = float(np.median(self.expected(forecast, plan, forecast.data.end)))
        return 1 / rate if rate else np.inf

    def describe(self, unit: str) -> str:
        return f"an MTBF of at least {_duration(self.limit, unit)} at the release"


def _duration(length: float, unit: str) -> str:
    return f"{time_text(length)} {unit}{'' if length == 1 else 's'}"
