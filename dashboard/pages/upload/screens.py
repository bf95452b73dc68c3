"""The top of the page: what is saved, what a new file would change, or why it was not read."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard import wording
from dashboard.analysis.projects.set_up import needs_set_up
from dashboard.analysis.projects.weekly_update import UpdatePlan
from dashboard.components import blocks, tables
from dashboard.components.page import View, address
from dashboard.components.wiring import memory
from dashboard.figures.upload import as_read
from dashboard.pages.upload import data_versions, differences, guesses
from dashboard.pages.upload.editor import sheet_columns
from dashboard.store import Project
from srgm_core import FailureData, InputError
from srgm_core.reading import (
    NAME,
    ROLES,
    Question,
    Reading,
    changes_between,
    extent,
    rows_of,
    unconfirmed_guesses,
)

_WEEKEND_DAYS = 2  # An export made on Friday has the whole of a week that ends on Sunday.


def saved(project: Project | None) -> list[Any]:
    """Show the data that is saved, or invite the first file."""
    if project is None:
        invitation = "Start with the defects that testing has found."
        detail = "Bring the file that you already have. There is nothing to reformat."
        return [_headline_row(blocks.headline(invitation, detail))]
    if project.awaits_data:
        invitation = f"Bring the first defects of {project.name}."
        detail = "Its settings came from the last release. One export can update them both."
        return [_headline_row(blocks.headline(invitation, detail))]
    summary = project.reading.get("summary") or f"This project has {extent(project.data)}."
    return [
        _headline_row(blocks.headline(str(summary)), _to_verdict(project)),
        *_to_confirm(project),
        _still_running(project.data),
        data_versions.movement(View(project)),
        _chart_and_notes(project.data, project.reading),
    ]


def unchanged(project: Project, reading: Reading, plan: UpdatePlan) -> list[Any]:
    """Show a file that holds what the project already has."""
    top = blocks.headline(reading.summary, "That is just what the project already has.")
    lead = _headline_row(top, _to_verdict(project))
    shown = _chart_and_notes(reading.data, reading.to_dict())
    return [lead, _other_releases(project, plan), *_to_confirm(project), shown]


def proposed(project: Project, reading: Reading, plan: UpdatePlan, *, recalled: bool) -> list[Any]:
    """Show what saving `reading` would change. `recalled`: last time's choices were used."""
    old, new, others = project.data, reading.data, _other_releases(project, plan)
    if all(release.id != project.id for release, _ in plan.changed):
        return [_offer_to_save(f"Nothing is new for {project.name}."), others]
    if project.awaits_data:
        shown = _chart_and_notes(new, reading.to_dict())
        return [_offer_to_save(reading.summary), others, *guesses.for_new_file(reading), shown]
    changes = changes_between(old, new)
    detail = [
        differences.open_sentence(old, new),
        reading.summary,
        "Your choices from last time were used." if recalled else "",
    ]
    names = {change.name for change in changes}
    rows = rows_of(new)
    changed = [at for at, row in enumerate(rows) if row[NAME] in names]
    grid = tables.grid("upload-read", "Data", sheet_columns(new, editable=False), rows[::-1])
    return [
        _offer_to_save(differences.sentence(old, new, changes), *detail),
        others,
        *guesses.for_new_file(reading),
        differences.lost_rows_warning(old, new, changes),
        differences.lost_counts_warning(project, new),
        _still_running(new),
        blocks.card("What changes", differences.table(old, new, changes)) if changes else None,
        _chart_and_notes(new, reading.to_dict(), changed),
        html.Div(blocks.card("The data as read", grid), className="upload-last"),
    ]


def _other_releases(project: Project, plan: UpdatePlan) -> html.Div | None:
    """Say what saving would do to the product's other releases."""
    moved = [
        f"{release.name} ({release.data.total:,} → {wording.count(new.data.total, 'defect')})"
        for release, new in plan.changed
        if release.id != project.id and release.data.total != new.data.total
    ]
    quiet = sum(release.id != project.id for release, _ in plan.changed) - len(moved)
    if quiet:
        moved.append(f"{wording.count(quiet, 'release')} with no new defects")
    added = [
        f"{name} ({wording.count(new.data.total, 'defect')})" for name, new in plan.added.items()
    ]
    sentences = [
        f"Saving also updates {wording.listing(moved)}." if moved else "",
        f"Saving adds the release {wording.listing(added)}." if added else "",
        *plan.notes,
    ]
    return blocks.notice(" ".join(filter(None, sentences))) if any(sentences) else None


def stopped(file_name: str, error: InputError, project: Project | None) -> list[Any]:
    """Show why a file was not read, or the question that it raises."""
    safe = " The project is as it was." if project else ""
    if not isinstance(error, Question):
        top = blocks.headline(f"“{file_name}” could not be read.{safe}", tone="bad")
        return [_headline_row(top, _discard("Dismiss")), blocks.notice(str(error), "bad")]
    answers = [
        dmc.Button(
            choice.label, id={"upload-answer": str(at)}, variant="light", className="upload-answer"
        )
        for at, choice in enumerate(error.choices)
    ]
    offered = memory("upload-answers", [choice.options for choice in error.choices])
    top = blocks.headline(
        f"One question about “{file_name}”.", "A guess could give a wrong release date.", "caution"
    )
    return [
        _headline_row(top, _discard("Cancel")),
        blocks.card(error.ask, dmc.Group(answers, gap="xs"), offered),
    ]


def _to_confirm(project: Project) -> list[Any]:
    try:
        stored = unconfirmed_guesses(project.reading)
    except InputError as error:
        return [blocks.notice(str(error), "caution")]
    # The set-up form already asks which release is meant.
    asked = [guess for guess in stored if guess.key != "releases" or not needs_set_up(project)]
    return guesses.for_saved_data(project.data, asked, project.version)


def _still_running(data: FailureData) -> html.Div | None:
    """Warn if the last row ends after today. The numbers themselves never depend on today."""
    if data.kind == "times" or data.calendar.start is None:
        return None
    last = data.calendar.date_at(data.end)
    if (last - date.today()).days <= _WEEKEND_DAYS:
        return None
    return blocks.notice(
        f"The last row runs to {wording.day(last)}, which is still to come. If it is unfinished, "
        "it will look quieter than it is: shorten its length in the table, or set the day that "
        "the data runs through.",
        "caution",
    )


def _headline_row(headline: html.Div, *buttons: Any) -> html.Div:
    return html.Div([headline, dmc.Group(list(buttons), gap="xs")], className="upload-lead")


def _offer_to_save(answer: str, *details: str) -> html.Div:
    top = blocks.headline(answer, " ".join(filter(None, [*details, "Nothing is saved yet."])))
    return _headline_row(top, dmc.Button("Save", id="upload-save"), _discard("Discard"))


def _to_verdict(project: Project) -> dmc.Anchor | None:
    if needs_set_up(project):
        return None  # The set-up form has this button.
    return blocks.link_button("See the verdict", address("readiness", project.id))


def _discard(label: str) -> dmc.Button:
    return dmc.Button(label, id="upload-discard", variant="default")


def _chart_and_notes(data: FailureData, reading: Mapping[str, Any], changed: Any = ()) -> html.Div:
    description = f"The defects found over time: {extent(data)}."
    chart = blocks.chart("upload-chart", description, as_read(data, changed), height=280)
    return html.Div(
        [blocks.card("Defects found", chart), _how_it_was_read(reading)], className="upload-shown"
    )


def _how_it_was_read(reading: Mapping[str, Any]) -> html.Section | None:
    notes, columns = reading.get("notes"), reading.get("columns")
    if not isinstance(notes, list) or not isinstance(columns, dict) or not (notes or columns):
        return None
    # An unconfirmed guess has a card of its own.
    notes = [note for note in notes if note not in (reading.get("warnings") or ())]
    roles = [
        html.Div([html.Dt(name), html.Dd(ROLES.get(str(role), str(role)))])
        for name, role in columns.items()
    ]
    return blocks.card(
        "How it was read",
        html.Ul([html.Li(str(note)) for note in notes], className="upload-notes")
        if notes
        else None,
        html.Dl(roles, className="upload-roles"),
        _left_out(reading.get("decisions")),
        action=blocks.caption(str(reading.get("layout", ""))),
    )


def _left_out(decisions: Any) -> html.Details | None:
    """List everything in the file that was not used, by reason."""
    names: dict[str, list[str]] = {}
    for each in decisions if isinstance(decisions, list) else ():
        if each["outcome"] == "ignore":
            name = f"“{each['name']}”"
            name = wording.count(each["rows"], "row") if each["subject"] == "rows" else name
            names.setdefault(each["reason"], []).append(name)
    items = [html.Li(f"{', '.join(these)}: {reason}.") for reason, these in names.items()]
    listing = [html.Summary("All that was left out"), html.Ul(items, className="upload-notes")]
    return html.Details(listing, className="upload-left-out") if items else None
