"""Recorded verdicts, and the forecast frozen at shipping. They are never worked out again."""

from typing import Literal, Self

from pydantic import model_validator

from dashboard.store.settings.base import Day, StoredModel
from dashboard.store.settings.criterion import CriterionSetting
from dashboard.store.settings.moments import Moment, unit_ratio
from dashboard.store.settings.planning import PlanSetting
from srgm_core import FailureData, InputError
from srgm_core.forecasting import Process


class RecordedCondition(StoredModel):
    """The stored form of the core's `ConditionResult`."""

    kind: str
    severity: str | None = None
    limit: float
    description: str
    value_now: float | None = None
    met_now: bool
    chance: float | None = None
    is_fact: bool
    met: bool


class RecordedVerdict(StoredModel):
    """A verdict as it was given on `day`, on one `version` of the data, which ran to `as_of`."""

    day: Day
    version: int
    as_of: Moment
    state: str
    """One of "ready", "not-yet", "cannot-tell", or "no-limit" where only the forecast was given."""
    label: str
    tone: Literal["neutral", "good", "caution", "bad"]
    headline: str
    chance: float | None = None
    """None where none was shown."""
    sign_off: Moment | None = None
    conditions: tuple[RecordedCondition, ...] = ()
    expected: tuple[float, float, float] | None = None
    """The 5%, 50% and 95% points of the defects in the `period` after release."""
    period: float
    unit: str
    """The unit of `period`."""
    found: int
    open_count: int | None = None
    open_by_severity: dict[str, int] = {}
    criterion: CriterionSetting | None = None
    plan: PlanSetting = PlanSetting()
    process: Process = "test-phase"


class FrozenForecast(StoredModel):
    """The 5%, 50% and 95% points of the running total of defects, `times` after the release."""

    unit: str
    times: tuple[float, ...]
    low: tuple[float, ...]
    middle: tuple[float, ...]
    high: tuple[float, ...]

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if not 0 < len(self.times) == len(self.low) == len(self.middle) == len(self.high):
            raise InputError("The forecast does not have one figure for each time.")
        return self

    def times_in(self, data: FailureData) -> list[float]:
        """Return the times since the release in the unit of `data`."""
        return [time * unit_ratio(self.unit, data) for time in self.times]


class Shipment(Moment):
    """The fact that a release has shipped. Its moment is the ship date, where that is known.

    A release that shipped before the dashboard followed it has no verdict and no forecast.
    """

    verdict: RecordedVerdict | None = None
    forecast: FrozenForecast | None = None
