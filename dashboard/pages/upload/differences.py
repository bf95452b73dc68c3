"""What differs between two versions of the data: a sentence, warnings and a table."""

from collections import Counter
from collections.abc import Sequence

from dash import html

from dashboard import wording
from dashboard.analysis.readiness.verdict_words import defects_named
from dashboard.components import blocks, tables
from dashboard.store import Project
from srgm_core import FailureData
from srgm_core.data import is_severe, worst_first
from srgm_core.reading import NAME, RowChange, headers_of, row_noun

_MOST_ROWS = 52  # A year of weeks. The browser takes about half a millisecond to draw each cell.


def sentence(old: FailureData, new: FailureData, changes: Sequence[RowChange]) -> str:
    """Return words such as "1 new week and 2 changed: from 213 to 220 defects."."""
    tally: Counter[str] = Counter(change.kind for change in changes)
    if not tally:
        return "No row changes, only the details around them."
    noun = "failure" if new.kind == "times" else row_noun(new)
    first, *others = (kind for kind in ("new", "changed", "removed") if tally[kind])
    parts = [wording.count(tally[first], f"{first} {noun}")]
    parts += [f"{tally[kind]:,} {kind}" for kind in others]
    total = wording.count(new.total, "defect")
    total = f"still {total}" if old.total == new.total else f"from {old.total:,} to {total}"
    if _is_recounted(old, new):
        return f"Counted by {new.calendar.unit}, not by {old.calendar.unit}: {total}."
    return f"{wording.listing(parts)}: {total}."


def _is_recounted(old: FailureData, new: FailureData) -> bool:
    """Tell whether the unit of time has changed. Every row then differs, even if none is lost."""
    return old.kind == new.kind == "counts" and old.calendar.unit != new.calendar.unit


def open_sentence(old: FailureData, new: FailureData) -> str:
    """Return words such as "Open Blockers: 4 → 2." for each open count that changes."""
    labels = worst_first({**old.groups.get("severity", {}), **new.groups.get("severity", {})})
    sentences = []
    for severity in (*filter(is_severe, labels), None):
        before, after = old.open_count(severity), new.open_count(severity)
        if before is not None and after is not None and before != after:
            sentences.append(f"Open {defects_named(severity)}: {before:,} → {after:,}.")
    return " ".join(sentences)


def lost_counts_warning(project: Project, new: FailureData) -> html.Div | None:
    """Warn if the new data does not record the open defects or severities that the saved does."""
    old, criterion, sentences = project.data, project.settings.criterion, []
    if lost := [name for name in _recorded(old) if name not in _recorded(new)]:
        sentences.append(f"The saved data has {wording.listing(lost)}, and the new data does not.")
    if (
        criterion
        and (unchecked := criterion.left_out(new)) != criterion.left_out(old)
        and unchecked
    ):
        sentences.append(
            f"Your limit on {wording.listing(unchecked)} defects could no longer be checked, so "
            "the release could not be called ready."
        )
    return blocks.notice(" ".join(sentences), "caution") if sentences else None


def _recorded(data: FailureData) -> list[str]:
    """Name what the data records beside the defects found."""
    has = {
        "severities": "severity" in data.groups,
        "the number of open defects": data.open_count() is not None,
        "open defects by severity": "severity" in {**data.open_groups, **data.fixed_groups},
        "the testing effort": data.effort is not None,
    }
    return [name for name, is_recorded in has.items() if is_recorded]


def lost_rows_warning(
    old: FailureData, new: FailureData, changes: Sequence[RowChange]
) -> html.Div | None:
    """Warn if the new data lacks rows that the saved data has."""
    if not any(change.kind == "removed" for change in changes):
        return None
    if _is_recounted(old, new) and new.total == old.total:
        return None
    return blocks.notice(
        "Saving replaces the data; it does not add to it. This file lacks rows that the project "
        "has, so check that it covers the whole test.",
        "caution",
    )


def table(old: FailureData, new: FailureData, changes: Sequence[RowChange]) -> html.Div:
    """Return the table of new, changed and removed rows."""
    newest = changes[::-1][:_MOST_ROWS]
    headers = headers_of(old) | headers_of(new)
    in_days = "length" in headers and all(row_noun(data) == "week" for data in (old, new))
    if in_days:
        headers["length"] = "Length"
    keys = [key for key in headers if key != NAME and any(_needs_column(key, c) for c in newest)]
    rows = [
        [c.name, c.kind.capitalize(), *(_cell(key, c, in_days) for key in keys)] for c in newest
    ]
    listed = tables.table(
        "Changes", [headers[NAME], "Change", *map(headers.__getitem__, keys)], rows
    )
    rest = len(changes) - len(newest)
    more = blocks.caption(f"And {wording.count(rest, 'earlier row')}.") if rest else None
    return html.Div([listed, more], className="upload-differences")


def _needs_column(key: str, change: RowChange) -> bool:
    """Tell whether this row gives a reason to show the column `key`. Labels' keys have a "/"."""
    before, after = change.before or {}, change.after or {}
    differing = {each for each in before | after if before.get(each) != after.get(each)}
    if "/" in key:
        # A mild severity or a component is shown only where nothing else explains the change.
        grouping, label = key.removeprefix("fixed/").split("/", 1)
        is_wanted = grouping == "severity" and is_severe(label)
        return key in differing and (is_wanted or all("/" in each for each in differing))
    if change.kind == "changed":
        return key in differing or key == "found"
    return key in differing and (key, (before | after)[key]) != ("length", 1)


def _cell(key: str, change: RowChange, in_days: bool) -> str:
    absent = 0 if "/" in key else None
    values = (row.get(key, absent) for row in (change.before, change.after) if row)
    shown = (_days(v) if in_days and key == "length" else wording.number(v, 6) for v in values)
    return " → ".join(dict.fromkeys(shown))


def _days(weeks: float | None) -> str:
    days = wording.number(weeks and 7 * weeks, 2)
    return "Whole week" if days == "7" else f"{days} of 7 days"
