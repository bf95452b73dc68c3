"""The conditions that a release must meet."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from dashboard.store.settings.base import Count, Positive, StoredModel
from dashboard.store.settings.moments import rescaled, unit_ratio
from srgm_core import Criterion, FailureData, InputError


class CriterionSetting(StoredModel):
    """The stored form of `Criterion`. Every condition is optional. Times are in `unit`.

    The limit after release is `defects`, `rate` or `mtbf`. Saving one is what accepts it.
    """

    period: Positive | None = None
    confidence: Annotated[float, Field(gt=0, lt=1)] = 0.9
    unit: str | None = None
    defects: Count | None = None
    rate: Positive | None = None
    mtbf: Positive | None = None
    severities: dict[str, Count] = {}
    open_defects: Count | None = None
    open_severities: dict[str, Count] = {}

    @model_validator(mode="after")
    def _check_conditions(self) -> Self:
        if given := _given(self.model_dump(exclude={"period", "confidence", "unit"})):
            Criterion(period=self.period, **given)
        return self

    @classmethod
    def of(cls, data: FailureData, criterion: Criterion) -> Self:
        """Build the setting from a criterion that is in the time of `data`."""
        return cls(
            period=criterion.period,
            confidence=criterion.confidence,
            unit=data.calendar.unit,
            defects=criterion.defects,
            rate=criterion.rate,
            mtbf=criterion.mtbf,
            severities=dict(criterion.severities),
            open_defects=criterion.open_defects,
            open_severities=dict(criterion.open_severities),
        )

    @property
    def has_limit(self) -> bool:
        """Whether there is a limit on all the defects after release."""
        return (self.defects, self.rate, self.mtbf) != (None, None, None)

    def period_in(self, data: FailureData) -> float | None:
        """Return the period after release in the unit of `data`."""
        return self.period and rescaled(self.period, unit_ratio(self.unit, data))

    def for_data(self, data: FailureData) -> Criterion | None:
        """Return the conditions that `data` can check, in its unit. None if there are none."""
        ratio, checkable = unit_ratio(self.unit, data), self.checkable(data)
        conditions: dict[str, Any] = {
            "defects": self.defects,
            "rate": self.rate and rescaled(self.rate, 1 / ratio),
            "mtbf": self.mtbf and rescaled(self.mtbf, ratio),
            "severities": checkable.severities,
            "open_defects": checkable.open_defects,
            "open_severities": checkable.open_severities,
        }
        if not (given := _given(conditions)):
            return None
        return Criterion(period=self.period_in(data), confidence=self.confidence, **given)

    def checkable(self, data: FailureData) -> Self:
        """Return the setting without the limits that `data` cannot check."""
        after_release = {k: n for k, n in self.severities.items() if _has_severity(data, k)}
        still_open = {k: n for k, n in self.open_severities.items() if has_open_count(data, k)}
        in_all = self.open_defects if has_open_count(data) else None
        return self.model_copy(
            update={
                "severities": after_release,
                "open_severities": still_open,
                "open_defects": in_all,
            }
        )

    def left_out(self, data: FailureData) -> list[str]:
        """Name the defects that have a limit which `data` cannot check, such as "open Blocker"."""
        names = [label for label in self.severities if not _has_severity(data, label)]
        names += [f"open {k}" for k in self.open_severities if not has_open_count(data, k)]
        if self.open_defects is not None and not has_open_count(data):
            names.append("open")
        return names


def has_open_count(data: FailureData, severity: str | None = None) -> bool:
    """Tell whether `data` says how many defects are open: in all, or of one severity."""
    limit = {"open_defects": 0} if severity is None else {"open_severities": {severity: 0}}
    return _can_check(data, **limit)


def _has_severity(data: FailureData, label: str) -> bool:
    return _can_check(data, period=1, severities={label: 0})


def _can_check(data: FailureData, **limit: Any) -> bool:
    try:
        Criterion(**limit).conditions[0].check(data)
    except InputError:
        return False
    return True


def _given(conditions: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in conditions.items() if value not in (None, {})}
