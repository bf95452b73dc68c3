"""The cells of one row in the list of projects."""

from typing import Any

from dash import dcc, html

from dashboard import wording
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.cautions import unchecked_limit_words
from dashboard.analysis.readiness.verdict_history import previous_verdict, record_verdict
from dashboard.analysis.readiness.verdict_words import defects_named
from dashboard.components.blocks import badge
from dashboard.components.notices.assumptions import assumed_words
from dashboard.components.page import address
from dashboard.figures.sparkline import sparkline
from dashboard.pages.projects import manage
from dashboard.store import Project
from dashboard.store.settings import RecordedVerdict
from srgm_core import Criterion
from srgm_core.forecasting import defects_after_shipping

HEADERS = ("Project", "Verdict", "Chance", "How it moved", "Sign-off", "Defects found", "Last data")


def cells(project: Project, briefing: Briefing | None, failed: bool, is_main: bool) -> list[Any]:
    """Return a project's row. A product's other releases follow its main one, indented."""
    data = project.data
    link = dcc.Link(
        project.name,
        href=address("upload" if project.awaits_data else "readiness", project.id),
        className="" if is_main else "other-release",
    )
    if project.awaits_data:
        return [link, badge("No data yet"), "", "", "", "", "", manage.button(project)]
    status: list[Any] = [badge("No verdict", "bad") if failed else "Working it out…", "", "", ""]
    if project.settings.shipped:
        status = [_shipped(project), "", _after_shipping(project), ""]
    elif briefing:
        moved = _movement_words(previous_verdict(project), record_verdict(project))
        chance = "" if briefing.chance is None else wording.chance(briefing.chance)
        sign_off = briefing.sign_off_words if briefing.lead == "verdict" else ""
        status = [_verdict(project, briefing), chance, moved, sign_off]
    last = wording.when(data, data.end)
    found = [html.Img(src=sparkline(data), alt=""), f"{data.total:,}"]
    return [link, *status, found, wording.capitalised(last), manage.button(project)]


def _movement_words(before: RecordedVerdict | None, now: RecordedVerdict | None) -> str:
    """Say in a few words the first that moved of the verdict, open defects, chance and forecast."""
    if before is None or now is None:
        return ""
    if before.label != now.label:
        return f"Was “{before.label}”"
    was_open = {c.severity: c.value_now for c in before.conditions if c.kind == "open"}
    for each in (c for c in now.conditions if c.kind == "open" and c.severity in was_open):
        if moved := _rise_or_fall(was_open[each.severity], each.value_now):
            return f"Open {defects_named(each.severity)} {moved}"
    if before.chance is not None and now.chance is not None:
        was, today = wording.chance(before.chance), wording.chance(now.chance)
        if was != today:
            return f"{'Up' if now.chance > before.chance else 'Down'} from {was}"
    is_same_period = (before.period, before.unit) == (now.period, now.unit)
    if before.expected and now.expected and is_same_period:
        moved = _rise_or_fall(before.expected[1], now.expected[1])
        return f"Forecast {moved}" if moved else "No change"
    return "No change"


def _rise_or_fall(before: float | None, now: float | None) -> str | None:
    if before is None or now is None or before == now:
        return None
    return f"{'up' if now > before else 'down'} from {before:,.0f} to {now:,.0f}"


def _verdict(project: Project, briefing: Briefing) -> html.Span:
    caveats = {
        "pinned model": briefing.pinned,
        "early estimate": not briefing.pinned and project.settings.prior,
        "on assumptions": assumed_words(project),
        "a limit left out": not briefing.unchecked_limits and unchecked_limit_words(project),
        "a setting left out": project.unusable,
    }
    if said := ", ".join(caveat for caveat, applies in caveats.items() if applies):
        return badge(f"{briefing.label} ({said})", briefing.tone)
    return badge(briefing.label, briefing.tone)


def _shipped(project: Project) -> str:
    data, shipped = project.data, project.settings.shipped
    if shipped and shipped.date:
        return f"Shipped {wording.day(shipped.date)}"
    return f"Shipped after {wording.when(data, data.released)}" if data.released else "Shipped"


def _after_shipping(project: Project) -> str:
    data = project.data
    if data.released is None or data.end <= data.released:
        return ""
    period = Criterion.usual(data).period_for(data)
    if counts := defects_after_shipping(data, [data], period):
        return f"Then {wording.count(counts[0], 'defect')} in {wording.span(data, period)}"
    [so_far] = defects_after_shipping(data, [data], data.end - data.released)
    return f"{wording.count(so_far, 'defect')} since"
