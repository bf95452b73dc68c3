"""The briefing as a few lines of plain text, for chat or mail."""

from collections.abc import Sequence

from dashboard import wording
from dashboard.analysis.readiness.briefing_text import BriefingText
from dashboard.analysis.readiness.cautions import cautions
from dashboard.analysis.readiness.checklist import STATUS_SIGNS, ChecklistRow
from dashboard.analysis.readiness.key_figures import KeyFigure
from dashboard.store import Project


def copied_summary(project: Project, text: BriefingText, assumptions: Sequence[str] = ()) -> str:
    """Return the verdict with its figures, conditions, changes, warnings and `assumptions`."""
    rows = [*text.conditions, *([text.overall] if text.overall else [])]
    lines = [
        f"{project.name}, data up to {wording.when(project.data, project.data.end)}",
        " ".join(filter(None, [text.headline, text.alert, text.detail])),
        *map(_figure_line, text.figures.values()),
        *(_condition_line(row, text.chance_header) for row in rows),
        f"{text.since}: {' '.join(text.changes)}" if text.changes else None,
        *(f"Note: {caution}" for caution in (*cautions(project), *assumptions)),
    ]
    return "\n".join(filter(None, lines))


def _figure_line(figure: KeyFigure) -> str:
    detail = figure.detail and f" ({figure.detail.removeprefix('Range: ')})"
    return f"{figure.label}: {figure.value}{detail or ''}"


def _condition_line(row: ChecklistRow, chance_header: str) -> str:
    states = [f"{row.now.lower()} now"] if row.now not in ("", wording.UNKNOWN) else []
    if row.chance.endswith("%"):
        states.append(f"{row.chance} {wording.uncapitalised(chance_header)}")
    return f"{STATUS_SIGNS[row.status]} {row.condition}: {', '.join(states) or row.chance.lower()}"
