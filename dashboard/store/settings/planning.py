"""The plan, and the other settings of the Release planning page."""

from dataclasses import asdict
from typing import Annotated, Self

from pydantic import Field

from dashboard.store.settings.base import NonNegative, Positive, Share, StoredModel
from dashboard.store.settings.criterion import CriterionSetting
from dashboard.store.settings.moments import Moment, rescaled, unit_ratio
from srgm_core import Costs, FailureData, Plan, Usage

MOST_TESTERS = 100_000  # A judgement: anything larger is a typing slip.


class UsageSetting(StoredModel):
    """The stored form of `Usage`. `ramp` is in `unit`."""

    ramp: Positive
    start: Share = 0.0
    imitation: NonNegative = 0.0
    unit: str | None = None

    def for_data(self, data: FailureData) -> Usage:
        """Return the usage in the unit of `data`."""
        ramp = rescaled(self.ramp, unit_ratio(self.unit, data))
        return Usage(ramp=ramp, start=self.start, imitation=self.imitation)


class PlanSetting(Moment):
    """The stored form of `Plan`. Its moment is the planned release."""

    pace: NonNegative = 1.0
    fix_pace: NonNegative = 1.0
    field_use: Positive = 1.0
    usage: UsageSetting | None = None
    deferred: Share = 0.0

    @classmethod
    def of(cls, data: FailureData, plan: Plan) -> Self:
        """Build the setting from a plan that is in the time of `data`."""
        return cls.at(
            data,
            plan.release,
            pace=plan.pace,
            fix_pace=plan.fix_pace,
            field_use=plan.field_use,
            usage=plan.usage and UsageSetting(**asdict(plan.usage), unit=data.calendar.unit),
            deferred=plan.deferred,
        )

    def for_data(self, data: FailureData) -> Plan:
        """Return the plan in the time of `data`."""
        return Plan(
            release=self.time_in(data),
            pace=self.pace,
            fix_pace=self.fix_pace,
            field_use=self.field_use,
            usage=self.usage.for_data(data) if self.usage else None,
            deferred=self.deferred,
        )


class CostsSetting(StoredModel):
    """The stored form of `Costs`, in `unit`. The due date is left out, because it is the plan's."""

    fix_in_test: NonNegative
    fix_in_field: NonNegative
    testing: NonNegative
    delay: NonNegative = 0.0
    support: NonNegative
    budget: NonNegative | None = None
    unit: str | None = None

    @classmethod
    def of(cls, data: FailureData, costs: Costs) -> Self:
        """Build the setting from costs that are in the unit of `data`."""
        amounts = {name: value for name, value in asdict(costs).items() if name != "due"}
        return cls(**amounts, unit=data.calendar.unit)

    def for_data(self, data: FailureData) -> Costs:
        """Return the costs in the unit of `data`."""
        ratio = unit_ratio(self.unit, data)
        return Costs(
            fix_in_test=self.fix_in_test,
            fix_in_field=self.fix_in_field,
            testing=rescaled(self.testing, 1 / ratio),
            delay=rescaled(self.delay, 1 / ratio),
            support=rescaled(self.support, ratio),
            budget=self.budget,
        )


class ScenarioSetting(StoredModel):
    """A named what-if."""

    name: str
    criterion: CriterionSetting | None = None
    plan: PlanSetting = PlanSetting()


class TestersSetting(StoredModel):
    """How many people test, and how many fix, at the present pace."""

    count: Annotated[float, Field(gt=0, le=MOST_TESTERS)] | None = None
    fixers: Annotated[float, Field(gt=0, le=MOST_TESTERS)] | None = None


class ComponentsSetting(StoredModel):
    """By component: the weight of a defect, and the percent of the testing so far."""

    weights: dict[str, NonNegative] = {}
    shares: dict[str, NonNegative] = {}
