"""Recording each verdict as it is given, so that later pages can say what it really was."""

import logging
import math
from dataclasses import asdict
from datetime import date

from sqlalchemy.exc import DBAPIError

from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.store import Project, open_store
from dashboard.store.settings import Moment, RecordedCondition, RecordedVerdict
from srgm_core.data import worst_first
from srgm_core.planning import ConditionResult

_log = logging.getLogger(__name__)


def record_verdict(project: Project) -> RecordedVerdict | None:
    """Record the project's present verdict, unless it is already the last one recorded.

    Returns the record, or None for a release that has shipped or has no data yet. A store that
    cannot be written to does not keep the verdict from being shown.
    """
    if project.settings.shipped or project.awaits_data:
        return None
    store, verdict = open_store(), verdict_today(project)
    recorded = store.verdicts(project.id)
    if recorded and recorded[-1] == verdict.changed(day=recorded[-1].day):
        return recorded[-1]
    try:
        store.add_verdict(project.id, verdict)
    except DBAPIError as error:
        _log.warning("The verdict was not recorded: %s", error.orig)
    return verdict


def previous_verdict(project: Project) -> RecordedVerdict | None:
    """Return the last verdict on data that ended earlier, or else on any older version of it.

    A corrected cell therefore does not hide what changed since last week.
    """
    data = project.data
    older = older_verdicts(project)
    earlier = [each for each in older if (each.as_of.time_in(data) or 0) < data.end]
    return (earlier or older)[-1] if older else None


def older_verdicts(project: Project) -> list[RecordedVerdict]:
    """Return the verdicts that were given on older versions of the data, oldest first."""
    return [each for each in open_store().verdicts(project.id) if each.version < project.version]


def verdict_today(project: Project) -> RecordedVerdict:
    """Return the project's present verdict in the form that is recorded."""
    data, settings, briefing = project.data, project.settings, project_briefing(project)
    severities = worst_first(data.groups.get("severity", {}))
    return RecordedVerdict(
        day=date.today(),
        version=project.version,
        as_of=Moment.at(data, data.end),
        state=_state(briefing),
        label=briefing.label,
        tone=briefing.tone,
        headline=briefing.headline,
        chance=briefing.chance,
        sign_off=None if briefing.sign_off is None else Moment.at(data, briefing.sign_off),
        conditions=tuple(map(_recorded, briefing.conditions)),
        expected=briefing.expected,
        period=briefing.period,
        unit=data.calendar.unit,
        found=data.total,
        open_count=data.open_count(),
        open_by_severity={k: n for k in severities if (n := data.open_count(k)) is not None},
        criterion=settings.criterion,
        plan=settings.plan,
        process=settings.process,
    )


def _state(briefing: Briefing) -> str:
    """Return the value for `RecordedVerdict.state`."""
    if briefing.lead == "too-little-data" and briefing.tone == "neutral":
        return "cannot-tell"
    if briefing.is_ready:
        return "ready"
    return "not-yet" if briefing.has_limit or briefing.label == "Not ready" else "no-limit"


def _recorded(condition: ConditionResult) -> RecordedCondition:
    fields = asdict(condition)
    if not math.isfinite(condition.value_now):  # An MTBF, where no failure is expected.
        fields["value_now"] = None
    return RecordedCondition(**fields)
