"""The criterion, plan, costs and scenarios as a project stores them.

Each record names its unit of time, so that it keeps its meaning if the data is read again by day
or by month. A record that cannot be read gives way to the defaults.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, TypeVar

from srgm_core import Costs, Criterion, FailureData, Plan, Usage
from srgm_core.data import Calendar
from srgm_core.planning import usual_step

CRITERION, PLAN, COSTS, SCENARIOS = "criterion", "plan", "costs", "scenarios"

Record = dict[str, Any]
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Scenario:
    name: str
    criterion: Criterion
    plan: Plan


def criterion_record(data: FailureData, criterion: Criterion) -> Record:
    limit = {"defects": criterion.defects} if criterion.rate is None else {"rate": criterion.rate}
    further = {"open_defects": criterion.open_defects, "severities": dict(criterion.severities)}
    return (
        limit
        | {name: value for name, value in further.items() if value not in (None, {})}
        | {
            "period": criterion.period,
            "confidence": criterion.confidence,
            "unit": data.calendar.unit,
        }
    )


def read_criterion(data: FailureData, record: Any) -> Criterion:
    def read(record: Record) -> Criterion:
        scale = _scale(data, record)
        return Criterion(
            defects=record.get("defects"),
            rate=_converted(record["rate"], 1 / scale) if "rate" in record else None,
            period=_converted(record["period"], scale),
            confidence=record["confidence"],
            open_defects=record.get("open_defects") if has_backlog(data) else None,
            severities=tuple(
                (label, most)
                for label, most in dict(record.get("severities", {})).items()
                if label in data.groups.get("severity", {})
            ),
        )

    return _tolerantly(read, record) or Criterion.usual(data)


def lapsed_limits(data: FailureData, record: Any) -> list[str]:
    """What a saved criterion limits that this data cannot speak to, so that it is left out."""

    def read(record: Record) -> list[str]:
        known = data.groups.get("severity", {})
        names = [str(label) for label in record.get("severities", {}) if label not in known]
        return names + ["open"] * ("open_defects" in record and not has_backlog(data))

    return _tolerantly(read, record) or []


def lapsed_release(data: FailureData, record: Any) -> date | None:
    """The planned day, if this data has no dates to place it by."""
    if data.calendar.start is not None:
        return None
    return _tolerantly(lambda record: date.fromisoformat(record["date"]), record)


def has_backlog(data: FailureData) -> bool:
    return data.fixed is not None and bool((data.fixed.cumsum() <= data.cumulative).all())


def plan_record(data: FailureData, plan: Plan) -> Record:
    record: Record = {"pace": plan.pace, "field_use": plan.field_use}
    if plan.usage is not None:
        record["usage"] = asdict(plan.usage) | {"unit": data.calendar.unit}
    if plan.deferred:
        record["deferred"] = plan.deferred
    if plan.release is None:
        return record
    if has_dates(data):
        return record | {"date": data.calendar.date_at(plan.release).isoformat()}
    return record | {"time": plan.release, "unit": data.calendar.unit}


def read_plan(data: FailureData, record: Any) -> Plan:
    def read(record: Record) -> Plan:
        release = None
        if "date" in record and data.calendar.start is not None:
            release = data.calendar.time_at(date.fromisoformat(record["date"]))
        elif "time" in record:
            release = record["time"] * _scale(data, record)
        return Plan(
            release=release,
            pace=record.get("pace", 1.0),
            field_use=record.get("field_use", 1.0),
            usage=_tolerantly(read_usage, record.get("usage")),
            deferred=record.get("deferred", 0.0),
        )

    def read_usage(record: Record) -> Usage:
        ramp = _converted(record["ramp"], _scale(data, record))
        return Usage(ramp=ramp, start=record["start"], imitation=record["imitation"])

    return _tolerantly(read, record) or Plan()


def costs_record(data: FailureData, costs: Costs) -> Record:
    """The due date is left out: it is the plan's."""
    amounts = {name: value for name, value in vars(costs).items() if name != "due"}
    return amounts | {"unit": data.calendar.unit}


def read_costs(data: FailureData, record: Any) -> Costs:
    def read(record: Record) -> Costs:
        scale = _scale(data, record)
        return Costs(
            fix_in_test=record["fix_in_test"],
            fix_in_field=record["fix_in_field"],
            testing=_converted(record["testing"], 1 / scale),
            delay=_converted(record["delay"], 1 / scale),
            support=_converted(record["support"], scale),
            budget=record.get("budget"),
        )

    return _tolerantly(read, record) or _example_costs(data)


def scenario_record(data: FailureData, scenario: Scenario) -> Record:
    return {
        "name": scenario.name,
        CRITERION: criterion_record(data, scenario.criterion),
        PLAN: plan_record(data, scenario.plan),
    }


def read_scenarios(data: FailureData, records: Any) -> list[Scenario]:
    return [
        Scenario(
            record["name"],
            read_criterion(data, record.get(CRITERION)),
            read_plan(data, record.get(PLAN)),
        )
        for record in (records if isinstance(records, list) else [])
        if isinstance(record, Mapping) and isinstance(record.get("name"), str)
    ]


def calendar_record(data: FailureData) -> Record:
    """What `read_time` needs of a record that holds times."""
    unit, start = data.calendar.unit, data.calendar.start
    return {"unit": unit} | ({"start": start.isoformat()} if start else {})


def read_time(data: FailureData, record: Record, t: float) -> float:
    """The same moment in this data, which may count in another unit or from another day."""
    if "start" in record and data.calendar.start is not None:
        theirs = Calendar(record["unit"], date.fromisoformat(record["start"]))
        if theirs != data.calendar:
            return data.calendar.time_at(theirs.date_at(t))
    return t * _scale(data, record)


def has_dates(data: FailureData) -> bool:
    """Whether a day is precise enough to name a release by."""
    return data.calendar.start is not None and usual_step(data) * _days(data.calendar.unit) >= 0.99


def _example_costs(data: FailureData) -> Costs:
    """Round figures for the user to replace: a field fix costs ten in test, as does a week."""
    weeks = _days(data.calendar.unit) / 7
    if data.calendar.unit not in ("day", "week", "month"):
        weeks = 1 / usual_step(data)
    each_unit = float(f"{5000 * weeks:.1g}")
    return Costs(
        fix_in_test=500,
        fix_in_field=5000,
        testing=each_unit,
        delay=0,
        support=float(f"{26 / weeks:.2g}"),
    )


def _days(unit: str) -> float:
    return Calendar(unit).days_per_unit or 0.0


def _scale(data: FailureData, record: Record) -> float:
    """How many of the data's units make one of the record's."""
    theirs, ours = _days(record.get("unit", "")), _days(data.calendar.unit)
    return theirs / ours if theirs and ours else 1.0


def _converted(amount: float, factor: float) -> float:
    """To four digits, since it is shown in a field: 714.3 a day, for 5,000 a week."""
    return amount if factor == 1 else float(f"{amount * factor:.4g}")


def _tolerantly(read: Callable[[Record], _Value], record: Any) -> _Value | None:
    try:
        return read(record) if isinstance(record, dict) else None
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
