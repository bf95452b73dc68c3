"""A what-if: the saved conditions and plan, with the changes that a page's address holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from dashboard import wording
from dashboard.analysis.planning.team import Team
from dashboard.analysis.readiness.verdict_words import date_or_now
from dashboard.analysis.settings import MOST_COUNT, project_criterion, project_plan
from dashboard.store import Project
from dashboard.store.settings import has_dates
from srgm_core import Criterion, FailureData, Plan
from srgm_core.planning import (
    MOST_PACE,
    horizon,
    main_limit,
    release_time,
    typical_row_length,
    with_main_limit,
)

SLIDER_NAMES = ("release", "pace", "fixing", "limit", "confidence")
"""The values that a what-if can change, as the address and the sliders name them."""

LEAST_LIMIT = 1e-9
"""A rate or an MTBF must be above 0. As a count of defects, this rounds to 0."""

# An address may ask for any confidence that `Criterion` takes, short of the ends.
_LEAST_CONFIDENCE_PERCENT = 1.0
_MOST_CONFIDENCE_PERCENT = 99.9
# An address rounds a time by less than this share of a row.
_ROUNDING_IN_ROWS = 1e-3

HIGHEST_PACE_SAID_AS_PERCENTAGE = 2
"""A judgement: a pace up to this is said as a percentage more, and beyond it as a multiple."""


@dataclass(frozen=True)
class WhatIf:
    """A criterion and a plan to judge together."""

    criterion: Criterion
    plan: Plan

    @classmethod
    def saved(cls, project: Project) -> Self:
        """Return the project's own conditions and plan."""
        return cls(project_criterion(project), project_plan(project))

    @classmethod
    def of(cls, project: Project, values: Mapping[str, Any]) -> Self:
        """Read an address's query, or the sliders. A missing or bad value stays as saved."""
        return cls.saved(project).changed(project.data, values)

    def values(self, data: FailureData) -> dict[str, float]:
        """Return its value for each of `SLIDER_NAMES`. The confidence is in percent."""
        return {
            "release": release_time(data, self.plan),
            "pace": self.plan.pace,
            "fixing": self.plan.fix_pace,
            "limit": main_limit(self.criterion) or 0,
            "confidence": round(100 * self.criterion.confidence, 6),
        }

    def changed(self, data: FailureData, values: Mapping[str, Any]) -> Self:
        """Return it with other values for some of `SLIDER_NAMES`, each kept within its range."""
        present, criterion, plan = self.values(data), self.criterion, self.plan

        def new(name: str, low: float, high: float) -> float | None:
            value = _number(values.get(name))
            return None if value in (None, present[name]) else min(max(value or 0, low), high)

        latest = max(horizon(data), present["release"])
        if (release := new("release", data.end, latest)) is not None:
            plan = replace(plan, release=_unrounded(data, release))
        if (pace := new("pace", 0, MOST_PACE)) is not None:
            plan = replace(plan, pace=pace)
        if (fix_pace := new("fixing", 0, MOST_PACE)) is not None:
            plan = replace(plan, fix_pace=fix_pace)
        if (limit := new("limit", LEAST_LIMIT, MOST_COUNT)) is not None:
            criterion = with_main_limit(criterion, limit)
        percent = new("confidence", _LEAST_CONFIDENCE_PERCENT, _MOST_CONFIDENCE_PERCENT)
        if percent is not None:
            criterion = replace(criterion, confidence=percent / 100)
        return replace(self, criterion=criterion, plan=plan)


def what_if_words(project: Project, what_if: WhatIf) -> str | None:
    """Return how `what_if` differs from what is saved, or None if it does not.

    Such as "release: 30 Jun 2026; testers: 6".
    """
    data, team = project.data, Team.of(project)
    saved = WhatIf.saved(project).values(data)
    changes = [
        f"{slider_label(name, what_if.criterion, team)}: "
        f"{slider_reading(name, value, data, what_if.criterion, team)}"
        for name, value in what_if.values(data).items()
        if value != saved[name]
    ]
    return "; ".join(map(wording.uncapitalised, changes)) or None


def slider_label(name: str, criterion: Criterion, team: Team) -> str:
    """Return what a manager calls one of `SLIDER_NAMES`."""
    if name == "pace":
        return "Testers" if team.testers else "Testing"
    if name == "fixing":
        return "People fixing" if team.fixers else "Fixing"
    if name != "limit":
        return "Chance needed" if name == "confidence" else "Release"
    is_mtbf = criterion.defects is None and criterion.rate is None
    return "Time between failures" if is_mtbf else "Defects after release"


def slider_reading(
    name: str, value: float, data: FailureData, criterion: Criterion, team: Team
) -> str:
    """Return the value of one of `SLIDER_NAMES` in words."""
    if name == "release":
        return date_or_now(data, value)
    if name == "confidence":
        return wording.confidence(value / 100)
    if name != "limit":
        return _pace_words(value, team.testers if name == "pace" else team.fixers)
    if criterion.defects is not None:
        return f"{wording.number(value)} in {wording.span(data, criterion.period_for(data))}"
    if criterion.rate is not None:
        return f"{wording.number(value)} per {data.calendar.unit}"
    return wording.span(data, value)


def _pace_words(pace: float, people: float | None) -> str:
    if people is None:
        if pace > HIGHEST_PACE_SAID_AS_PERCENTAGE:
            return f"{wording.number(pace)} times"
        return "As now" if pace == 1 else f"{pace - 1:+.0%}".replace("-", "−")
    added = round(people * (pace - 1), 1)
    change = f"{added:+g}".replace("-", "−") if added else "as now"
    return f"{wording.number(round(people * pace, 1))} ({change})"


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) else None


def _unrounded(data: FailureData, release: float) -> float:
    """Undo the rounding of a time in an address, which must not tip a day into the next."""
    slack = _ROUNDING_IN_ROWS * typical_row_length(data)
    if release - data.end < slack:
        return data.end
    if not has_dates(data):
        return release
    midnight = data.calendar.time_at(data.calendar.date_at(release - slack))
    return midnight if abs(midnight - release) < slack else release
