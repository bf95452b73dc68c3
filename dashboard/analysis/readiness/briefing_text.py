"""All the words of a project's briefing, which Readiness, the report and the summary lay out."""

from dashboard.analysis.planning.what_if import WhatIf
from dashboard.analysis.readiness import briefing_words
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.readiness.briefing_words import BriefingText
from dashboard.analysis.readiness.shipped_words import shipped_text
from dashboard.analysis.readiness.verdict_changes import change_lines, moment_words
from dashboard.analysis.readiness.verdict_history import previous_verdict, verdict_today
from dashboard.store import Project


def briefing_text(project: Project, what_if: WhatIf | None = None) -> BriefingText:
    """Return the briefing under the saved settings, or under `what_if`.

    A what-if has no changes, because no verdict was ever given on it.
    """
    if project.settings.shipped:
        return shipped_text(project)
    briefing = project_briefing(project, *((what_if.criterion, what_if.plan) if what_if else ()))
    before = None if what_if else previous_verdict(project)
    return BriefingText(
        headline=briefing.headline,
        detail=briefing.detail,
        # A broken condition carries the colour itself, and the forecast above it has none.
        tone="neutral" if briefing.alert else briefing.tone,
        alert=briefing.alert,
        figures=briefing_words.key_figures(briefing),
        chance_header=briefing_words.chance_header(briefing),
        conditions=briefing_words.checklist(briefing),
        overall=briefing_words.overall_row(briefing),
        since=f"Since {moment_words(before.as_of)}" if before else "",
        changes=change_lines(before, verdict_today(project)) if before else [],
    )
