"""Settings that the forecast and the change-point tests use: events, a pin, a prior, fixes."""

import datetime as dt
import math
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from dashboard.store.settings.base import Count, StoredModel
from dashboard.store.settings.moments import Moment, unit_ratio
from srgm_core import Debugging, EarlyEstimate, FailureData
from srgm_core.data import Calendar
from srgm_core.models import Switch

FixChange = tuple[Debugging, Debugging]
"""How well fixes have worked so far, and how well they will from now on."""


class EventSetting(Moment):
    """A known event, such as "automation added"."""

    name: str


class PinSetting(StoredModel):
    """One model chosen in place of the forecast. Change points count `unit`s from `start`."""

    model: str
    clock: str = "time"
    change_points: tuple[float, ...] = ()
    switch: Switch = "rate"
    unit: str | None = None
    start: dt.date | None = None

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if self.start is not None:
            for point in self.change_points:
                Calendar(self.unit or "", self.start).date_at(point)
        return self

    def change_points_in(self, data: FailureData) -> tuple[float, ...]:
        """Return the same moments in `data`, which may have another unit or start."""
        if self.change_points and self.start is not None and data.calendar.start is not None:
            saved = Calendar(self.unit or "", self.start)
            if saved != data.calendar:
                return tuple(data.calendar.time_at(saved.date_at(t)) for t in self.change_points)
        return tuple(t * unit_ratio(self.unit, data) for t in self.change_points)


class PriorSetting(StoredModel):
    """An estimate made before testing: the 90% range for the total, and the form's entries.

    The range is kept as it was worked out, so that a later version cannot move it.
    """

    low: float
    high: float
    entries: dict[str, str] = {}

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        _ = self.estimate
        return self

    @property
    def estimate(self) -> EarlyEstimate:
        """The range, as `forecast` takes it."""
        return EarlyEstimate(self.low, self.high)


class FixQuality(StoredModel):
    """How well a project's fixes have worked, and how well they are expected to from now on."""

    fixes: float
    reopened: float = 0
    regressions: float = 0
    p: float | None = None
    """From now on, the chance that a fix works. None means as so far."""
    alpha: float | None = None
    """From now on, the defects added by each fix. None means as so far."""
    found: Count = 0
    """The defects that the data held when this was entered."""

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        _ = self.future
        return self

    @property
    def past(self) -> Debugging:
        """How well fixes have worked so far."""
        return Debugging.from_counts(
            self.fixes, reopened=self.reopened, regressions=self.regressions
        )

    @property
    def future(self) -> Debugging:
        """How well fixes are expected to work from now on."""
        given = {"p": self.p, "alpha": self.alpha}
        return replace(self.past, **{k: value for k, value in given.items() if value is not None})

    @property
    def change(self) -> FixChange | None:
        """The past and the future, or None if fixes are as efficient in both."""
        same = math.isclose(self.future.efficiency, self.past.efficiency)
        return None if same else (self.past, self.future)
