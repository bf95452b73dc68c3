"""All the words of a project's briefing, which Readiness, the report and the summary lay out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dashboard import wording
from dashboard.analysis.readiness import checklist, since_release
from dashboard.analysis.readiness.briefing import Briefing, project_briefing
from dashboard.analysis.readiness.checklist import ChecklistRow
from dashboard.analysis.readiness.key_figures import KeyFigure, key_figures, open_figure
from dashboard.analysis.readiness.verdict_changes import change_lines, moment_words
from dashboard.analysis.readiness.verdict_history import previous_verdict, verdict_today
from dashboard.store import Project
from srgm_core import Plan


@dataclass(frozen=True, kw_only=True)
class BriefingText:
    """A briefing in words, in the order in which it is read."""

    headline: str
    detail: str = ""
    tone: wording.Tone = "neutral"
    alert: str | None = None
    """A broken condition, where the headline is not the verdict."""
    figures: Mapping[str, KeyFigure]
    chance_header: str = ""
    conditions: Sequence[ChecklistRow] = ()
    overall: ChecklistRow | None = None
    since: str = ""
    """The heading of `changes`, such as "Since 12 Dec 2026"."""
    changes: Sequence[str] = ()


def briefing_text(project: Project, what_if: Briefing | None = None) -> BriefingText:
    """Put the project's briefing into words, or that of a what-if if one is given.

    A what-if has no changes, because no verdict was ever given on it.
    """
    if project.settings.shipped:
        return _shipped_text(project)
    briefing = what_if or project_briefing(project)
    before = None if what_if else previous_verdict(project)
    return BriefingText(
        headline=briefing.headline,
        detail=briefing.detail,
        # The alert is coloured itself, so the forecast above it stays neutral.
        tone="neutral" if briefing.alert else briefing.tone,
        alert=briefing.alert,
        figures=key_figures(briefing),
        chance_header=checklist.chance_header(briefing),
        conditions=checklist.condition_rows(briefing),
        overall=checklist.overall_row(briefing),
        since=f"Since {moment_words(before.as_of)}" if before else "",
        changes=change_lines(before, verdict_today(project)) if before else [],
    )


def forecast_assumptions(plan: Plan) -> str:
    """Say what the forecast takes for granted under `plan`."""
    share = "" if plan.pace == 1 else f"{wording.percent(plan.pace)} of "
    parts = [f"{'work' if plan.fix_pace == 1 else 'testing'} goes on at {share}its present pace"]
    if plan.fix_pace != 1:
        parts.append(f"fixing at {wording.percent(plan.fix_pace)} of its own")
    if plan.field_use != 1:
        times = wording.number(plan.field_use)
        parts.append(f"users work the product {times} times as hard as testers")
    parts.append("no large feature arrives unplanned")
    return f"The forecast assumes that {wording.listing(parts)}. Its ranges hold 9 times in 10."


def _shipped_text(project: Project) -> BriefingText:
    """Return what is said of a release that has shipped, in place of a verdict."""
    since, figures = since_release.since_release(project), {"open": open_figure(project.data)}
    if since is None:
        detail = "Give the ship date, to see what came after it."
        return BriefingText(headline="This release has shipped.", detail=detail, figures=figures)
    return BriefingText(
        headline=since_release.headline(since),
        detail=f"The verdict that day was “{since.verdict.label}”." if since.verdict else "",
        tone="caution" if since.against_forecast == "above" else "neutral",
        figures=since_release.key_figures(since) | figures,
    )
