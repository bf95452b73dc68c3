"""The set-up form, shown once after a project's first upload."""

from dataclasses import replace
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from dashboard import wording
from dashboard.analysis.projects import set_up
from dashboard.analysis.projects.exports import DataAndReading, Export, read_whole, split_releases
from dashboard.analysis.projects.set_up import Answers
from dashboard.analysis.settings import suggested_limit
from dashboard.components.blocks import caption, card, columns
from dashboard.components.controls import entered, number_field, select
from dashboard.components.moment_field import date_field, entered_date, entered_moment, moment_field
from dashboard.components.page import address
from dashboard.components.wiring import go_to, memory, project_callback
from dashboard.pages.upload.files import File, content_of, release_dates_of
from dashboard.store import LONGEST_NAME, Project, open_store
from srgm_core import Criterion, InputError

_PROCESS_HINTS = {
    "test-phase": "Defects run out as testing goes on.",
    "release-cycle": "Defects follow the development.",
    "continuous": "Defects wander about a level.",
}
_ALL_VERSIONS = "*"
_RELEASES_IN_SIGHT = 6  # One row at laptop width. Older ones are folded, and get no guessed date.
_SHIP_DATES = {"setup-shipped": ALL}
_SHOWN = State("setup-shown", "data")
_RELEASE_FIELDS = (
    ("setup-process", "value"),
    ("setup-version", "value"),
    ("setup-dates-right", "checked"),
    (_SHIP_DATES, "value"),
)
_SHIP_DATE_IDS = State(_SHIP_DATES, "id")


def section(project: Project) -> html.Div | None:
    """Return the form, guessed from the saved data. A file with versions then redraws it."""
    if not set_up.needs_set_up(project):
        return None
    return html.Div(
        _form(project, Export(DataAndReading(project.data, project.reading))), id="setup"
    )


@project_callback(
    Output("setup", "children"),
    Input("upload-file", "data"),
    State("upload-chosen", "data"),
    running=[(Output("setup", "className"), "reading", "")],
    prevent_initial_call=True,
)
def _offer_releases(project: Project, file: File | None, chosen: Any) -> Any:
    """Redraw the form with the releases in the file that the tab holds. The store has no file."""
    if not file or file.get("stored_as") != project.version:
        raise PreventUpdate
    content = content_of(file)
    export = split_releases(content, read_whole(content, project.reading, chosen))
    if not export.releases or export.whole.data != project.data:
        raise PreventUpdate
    return _form(project, export, release_dates_of(file))


def _form(project: Project, export: Export, release_dates: Any = None) -> html.Section:
    guess = set_up.guessed_answers(project, export, release_dates)
    data = set_up.release_data(export, guess.version)
    ways = [
        dmc.Radio(value=value, label=label, description=_PROCESS_HINTS[value])
        for value, label in wording.PROCESS_NAMES.items()
    ]
    versions = {version: version for version in reversed([*export.releases])}
    version = select(
        "setup-version",
        "Which release is next to ship?",
        guess.version or _ALL_VERSIONS,
        versions | {_ALL_VERSIONS: "All versions together (for good)"},
    )
    name = dmc.TextInput(
        id="setup-name",
        label="Product" if export.releases else "Name",
        value=guess.name,
        inputProps={"maxLength": LONGEST_NAME},
    )
    planned = moment_field(
        "setup-planned",
        "Planned to ship",
        data,
        guess.planned,
        description=_planned_hint(guess, project, release_dates),
    )
    is_live = guess.process == "continuous"
    release = [
        html.Div(version, className="setup-version", hidden=len(export.releases) < 2),
        planned,
    ]
    shown = {
        "export": export.to_json(),
        "seen": project.seen,
        "version": project.version,
        "ship_dates": {name: day and day.isoformat() for name, day in guess.ship_dates.items()},
    }
    return card(
        "Set it up",
        columns(
            dmc.RadioGroup(
                dmc.Stack(ways, gap="xs", mt=6),
                id="setup-process",
                label="How does the team work?",
                value=guess.process,
            ),
            html.Div(
                [
                    name,
                    html.Div(release, id="setup-release", className="setup-fields", hidden=is_live),
                ],
                className="setup-fields",
            ),
            _conditions(project, export, guess),
        ),
        html.Div(_ship_dates(export, guess), id="setup-ship-dates"),
        dmc.Checkbox(
            id="setup-dates-right",
            label="The guessed dates are right",
            radius="sm",
            checked=False,
        ),
        memory("setup-shown", shown),
        hint="These are guesses. Correct any that are wrong, now or later.",
        action=dmc.Button("See the verdict", id="setup-save"),
    )


def _planned_hint(guess: Answers, project: Project, release_dates: Any) -> str:
    day = guess.planned.date
    if day and day != project.settings.plan.date and day not in (release_dates or {}).values():
        return "Guessed from how often you ship."
    return "Leave it empty to judge a release now."


def _conditions(project: Project, export: Export, guess: Answers) -> html.Fieldset:
    worst = set_up.worst_severity(export, guess.version)
    no_open = dmc.Checkbox(
        radius="sm",
        id="setup-no-open",
        label=f"Any open {worst or 'defect'}",
        checked=bool(guess.no_open),
    )
    limit, source = _suggestion(export, guess)
    condition, at_most = _limit_labels(export, guess)
    too_many = [
        dmc.Checkbox(radius="sm", id="setup-has-limit", label=condition, checked=False),
        html.Div(
            number_field(
                "setup-limit",
                at_most,
                limit,
                description=source,
                inputWrapperOrder=["label", "input", "description"],
                debounce=False,
                allowDecimal=False,
                max=1e9,
            ),
            className="setup-limit",
        ),
    ]
    parts = [
        html.Legend("What would stop it shipping?"),
        html.Div(no_open, hidden=worst is None),
        html.Div(too_many, hidden=project.settings.limit_accepted),
        caption("Your saved limit is kept.") if project.settings.limit_accepted else None,
    ]
    return html.Fieldset(parts, className="setup-fields")


def _limit_labels(export: Export, answers: Answers) -> tuple[str, str]:
    """Return the labels of the limit's checkbox and of its number."""
    data = set_up.release_data(export, answers.version)
    period = wording.stretch(data, set_up.usual_period(data))
    if answers.process == "continuous":
        return "Too many new defects", f"At most, in the next {period}"
    return "Too many defects afterwards", f"At most, in the first {period}"


def _suggestion(export: Export, answers: Answers) -> tuple[int, str]:
    data = set_up.release_data(export, answers.version)
    shipped = set_up.counts_after_shipping(export, answers)
    return suggested_limit(data, answers.process, Criterion.usual(data), shipped)


def _guessed_dates(export: Export, answers: Answers) -> dict[str, date]:
    """Return the guessed ship dates to show, for the recent releases that have no known date."""
    recent = set_up.versions_before(export, answers.version)[-_RELEASES_IN_SIGHT:]
    guessed = export.guessed_ship_dates
    return {v: guessed[v] for v in recent if v in guessed and not answers.ship_dates.get(v)}


def _ship_dates(export: Export, answers: Answers) -> html.Fieldset | None:
    older, guesses = (
        set_up.versions_before(export, answers.version),
        _guessed_dates(export, answers),
    )
    if not older:
        return None
    fields = [
        date_field(
            {"setup-shipped": version},
            version,
            guesses.get(version) or answers.ship_dates.get(version),
            className="guessed" * (version in guesses),
        )
        for version in older
    ]
    recent, rest = fields[-_RELEASES_IN_SIGHT:], fields[:-_RELEASES_IN_SIGHT]
    hint = "The forecast learns from each release that has a date."
    if guesses:
        hint = (
            "Guessed from the data, so they can be months out. The forecast learns from a release "
            "once you correct or confirm its date."
        )
    more = html.Details(
        [html.Summary(f"{len(rest)} older"), html.Div(rest, className="setup-dates")]
    )
    parts = [
        html.Legend("When did the earlier releases ship?"),
        caption(hint),
        html.Div(recent, className="setup-dates"),
        more if rest else None,
        html.Details([html.Summary("How issues were divided"), caption(" ".join(export.notes))])
        if export.notes
        else None,
    ]
    return html.Fieldset(parts, className="setup-fields")


def _answers(shown: dict[str, Any], *values: Any) -> tuple[Export, Answers]:
    """Read the `_RELEASE_FIELDS` and `_SHIP_DATE_IDS`. An unconfirmed guess is left out."""
    process, version, are_guesses_right, days, ids = values
    export = Export.from_json(shown["export"])
    chosen = version if version in export.releases and process != "continuous" else None
    typed = dict(zip((id["setup-shipped"] for id in ids), days, strict=True))
    dates = {}
    for name in set_up.versions_before(export, chosen):
        known = shown["ship_dates"].get(name)
        day = entered_date(typed.get(name, known), f"ship date of {name}")
        if known or are_guesses_right or day != export.guessed_ship_dates.get(name):
            dates[name] = day
    return export, Answers(name="", process=process, version=chosen, ship_dates=dates)


@project_callback(
    Output("setup-ship-dates", "children"),
    Output("setup-release", "hidden"),
    Output("setup-has-limit", "label"),
    Output("setup-limit", "label"),
    *(Input(*field) for field in _RELEASE_FIELDS[:2]),
    *(State(*field) for field in _RELEASE_FIELDS[2:]),
    _SHIP_DATE_IDS,
    _SHOWN,
    prevent_initial_call=True,
)
def _follow_release(_: Project, *values: Any) -> tuple[Any, bool, str, str]:
    """Redraw the parts of the form that depend on the way of working and on the release."""
    *releases, shown = values
    export, answers = _answers(shown, *releases)
    is_live = answers.process == "continuous"
    return _ship_dates(export, answers), is_live, *_limit_labels(export, answers)


@project_callback(
    Output("setup-limit", "value"),
    Output("setup-limit", "description"),
    Output("setup-has-limit", "checked"),
    Input("setup-limit", "value"),
    *(Input(*field) for field in _RELEASE_FIELDS),
    _SHIP_DATE_IDS,
    State("setup-has-limit", "checked"),
    _SHOWN,
    prevent_initial_call=True,
)
def _follow_limit(_: Project, typed: Any, *rest: Any) -> tuple[Any, Any, Any]:
    """Typing a limit accepts it. Until then, the suggestion follows the ship dates."""
    *releases, is_accepted, shown = rest
    if ctx.triggered_id == "setup-limit":
        return no_update, None, entered(typed) is not None
    if is_accepted:
        return no_update, None, no_update
    try:
        return *_suggestion(*_answers(shown, *releases)), no_update
    except InputError:
        raise PreventUpdate from None  # A date is still being typed.


@project_callback(
    Input("setup-save", "n_clicks"),
    State("setup-name", "value"),
    State("upload-file", "data"),
    State("setup-planned", "value"),
    State("setup-no-open", "checked"),
    State("setup-has-limit", "checked"),
    State("setup-limit", "value"),
    _SHOWN,
    *(State(*field) for field in _RELEASE_FIELDS),
    _SHIP_DATE_IDS,
    running=[(Output("setup-save", "loading"), True, False)],
    prevent_initial_call=True,
)
def _save(
    project: Project, clicks: int | None, name: str | None, file: File | None, *values: Any
) -> None:
    """Save the form and go to the verdict."""
    if not clicks:
        raise PreventUpdate
    planned, no_open, has_limit, typed, shown, *releases = values
    export, answers = _answers(shown, *releases)
    if (limit := entered(typed)) is None and has_limit:
        raise InputError("The limit is empty. Enter it, or untick its box.")
    data = set_up.release_data(export, answers.version)
    is_live = answers.process == "continuous"
    answers = replace(
        answers,
        name=name or "",
        planned=entered_moment(data, None if is_live else planned, "planned date"),
        no_open=set_up.worst_severity(export, answers.version) if no_open else None,
        limit=int(limit or 0) if has_limit else None,
    )
    if answers.version and any(answers.ship_dates.values()) and file:
        # With their ship dates known, the earlier releases are read on through their quiet weeks.
        content = content_of(file)
        whole = read_whole(content, {}, export.whole.reading["options"])
        if whole.data == export.whole.data:
            export = split_releases(content, whole, answers.ship_dates)
    as_shown = replace(project, version=shown["version"])
    set_up.save_set_up(open_store(), as_shown, export, answers, shown["seen"])
    go_to(address("readiness", project.id))
