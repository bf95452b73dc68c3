"""Saved scenarios as what-ifs."""

from dataclasses import replace

from dashboard.analysis.planning.what_if import LEAST_LIMIT, WhatIf
from dashboard.store import Project
from dashboard.store.settings import ScenarioSetting
from srgm_core.planning import main_limit, with_main_limit


def what_if_of(project: Project, scenario: ScenarioSetting) -> WhatIf:
    """Return the scenario's own date, paces, limit and confidence. The rest is as it is today."""
    data, today = project.data, WhatIf.saved(project)
    own = scenario.plan.for_data(data)
    plan = replace(today.plan, release=own.release, pace=own.pace, fix_pace=own.fix_pace)
    criterion = (scenario.criterion and scenario.criterion.for_data(data)) or today.criterion
    if main_limit(criterion) is None:
        return WhatIf(replace(today.criterion, confidence=criterion.confidence), plan)
    # The sliders do not set these conditions. Limits by severity need a period to apply to.
    names = ("open_defects", "open_severities", *(["severities"] if criterion.period else []))
    return WhatIf(replace(criterion, **{n: getattr(today.criterion, n) for n in names}), plan)


def on_the_sliders(project: Project, what_if: WhatIf) -> WhatIf:
    """Return `what_if` as the sliders show it, with today's limit if its kind or period differs."""
    today, criterion = WhatIf.saved(project).criterion, what_if.criterion
    today = replace(today, confidence=criterion.confidence)
    limit = main_limit(criterion)
    is_comparable = limit is not None and with_main_limit(today, limit or LEAST_LIMIT) == criterion
    return WhatIf(criterion if is_comparable else today, what_if.plan)


def comparable_scenarios(project: Project) -> list[WhatIf]:
    """Return each saved scenario as the sliders can show it."""
    saved = project.settings.scenarios
    return [on_the_sliders(project, what_if_of(project, scenario)) for scenario in saved]
