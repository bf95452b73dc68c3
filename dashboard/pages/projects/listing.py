"""The list of projects. It shows the verdicts that are known at once, and fills in the rest."""

import time
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, ctx, dcc, html, no_update

from dashboard import wording
from dashboard.analysis.projects.shipping import current_release
from dashboard.analysis.readiness.briefing import Briefing, known_briefing, project_briefing
from dashboard.components.blocks import caption, card, headline, stack
from dashboard.components.feedback import explain
from dashboard.components.tables import table
from dashboard.components.wiring import callback, memory
from dashboard.pages.projects import rows, starting
from dashboard.store import Project, open_store

# Shown before "Show all" is switched on. Both are judgements of what is easy to scan.
_FIRST_PRODUCTS = 25
_FIRST_OTHER_RELEASES = 3
# The time that one request spends on verdicts, before the page shows them and asks for more.
_SECONDS_A_ROUND = 0.5


@dataclass
class _Entry:
    """One row: a product's current release or a project that stands alone, or another release."""

    project: Project
    is_main: bool
    is_shown_at_first: bool
    briefing: Briefing | None = None
    failed: bool = False

    @property
    def waiting(self) -> bool:
        """Whether its verdict has yet to be worked out."""
        needs_verdict = not (self.project.settings.shipped or self.project.awaits_data)
        return needs_verdict and self.briefing is None and not self.failed


def section(projects: list[Project]) -> html.Div:
    """Return the summary and the list."""
    entries = _entries(projects, failed=[])
    shown = [entry for entry in entries if entry.is_shown_at_first]
    top = [html.Div(_summary(entries), id="projects-summary"), starting.buttons("New project")]
    search = dmc.TextInput(
        id="projects-search",
        debounce=200,
        placeholder="Find a project",
        **{"aria-label": "Find a project"},
    )
    everything = dmc.Switch(
        id="projects-all", label=f"Show all {len(entries)}, with the older releases and projects"
    )
    finder = dmc.Group([search, everything], display=None if len(shown) < len(entries) else "none")
    rounds = int(any(entry.waiting for entry in entries))
    return stack(
        html.Div(top, className="card-top"),
        card(None, finder, html.Div(_table(shown), id="projects-list")),
        dcc.Interval(id="projects-round", interval=50, max_intervals=rounds),
        memory("projects-progress", _progress(entries, shown)),
    )


@callback(
    Output("projects-summary", "children"),
    Output("projects-list", "children"),
    Output("projects-progress", "data"),
    Output("projects-round", "max_intervals"),
    Input("projects-search", "value"),
    Input("projects-all", "checked"),
    Input("projects-round", "n_intervals"),
    State("projects-progress", "data"),
    prevent_initial_call=True,
)
def _refresh(search: str | None, show_all: bool, rounds: int | None, before: Any) -> tuple:
    entries = _entries(open_store().projects(), before["failed"])
    wanted = (search or "").strip().casefold()
    shown = [entry for entry in entries if wanted in entry.project.name.casefold()]
    shown = [entry for entry in shown if show_all or wanted or entry.is_shown_at_first]
    if "projects-round" in ctx.triggered_prop_ids.values():
        _work_on(shown + entries)
    progress = _progress(entries, shown)
    listed = no_update if progress["rows"] == before["rows"] else _table(shown)
    further_rounds = int(any(entry.waiting for entry in entries))
    return _summary(entries), listed, progress, (rounds or 0) + further_rounds


def _entries(projects: list[Project], failed: list[str]) -> list[_Entry]:
    """Group by product, in the order given: its current release, then the others, newest first."""
    products: dict[str, list[Project]] = {}
    for project in projects:
        products.setdefault(project.product_key, []).append(project)
    entries = []
    for number, releases in enumerate(products.values()):
        releases.sort(key=lambda each: each.release.position if each.release else 0)
        current = current_release(releases)
        others = [each for each in reversed(releases) if each is not current]
        for at, project in enumerate([current, *others]):
            is_shown = number < _FIRST_PRODUCTS and at <= _FIRST_OTHER_RELEASES
            entry = _Entry(project, project is current, is_shown, failed=project.id in failed)
            entry.briefing = known_briefing(project) if entry.waiting else None
            entries.append(entry)
    return entries


def _work_on(entries: list[_Entry]) -> None:
    """Work out the missing verdicts for `_SECONDS_A_ROUND`, so that no request takes long."""
    deadline = time.monotonic() + _SECONDS_A_ROUND
    kept = False
    for entry in (entry for entry in entries if entry.waiting):
        try:
            entry.briefing = project_briefing(entry.project)
        except Exception as error:
            explain(error)  # Logs it, unless it is a fault in the input.
            entry.failed = True
        # Without a cache to keep them in, the next round would only start again from the top.
        kept = kept or entry.failed or known_briefing(entry.project) is not None
        if kept and time.monotonic() > deadline:
            return


def _progress(entries: list[_Entry], shown: list[_Entry]) -> dict[str, Any]:
    """Return what the page keeps between rounds: the failures, and the rows that it shows."""
    return {
        "failed": [entry.project.id for entry in entries if entry.failed],
        "rows": [[entry.project.id, entry.waiting] for entry in shown],
    }


def _summary(entries: list[_Entry]) -> html.Div:
    main = [entry for entry in entries if entry.is_main]
    total = wording.count(len(main), "project")
    if waiting := sum(entry.waiting for entry in entries):
        return headline(f"You have {total}.", f"Working out {wording.count(waiting, 'verdict')}…")
    briefings = [entry.briefing for entry in main if entry.briefing]
    if len(main) == 1 and briefings:
        return headline(briefings[0].headline, f"Open {main[0].project.name} to see why.")
    judged = [each for each in briefings if _has_verdict_on_release(each)]
    if not judged:
        return headline(f"You have {total}.")
    ready = sum(each.is_ready for each in judged)
    rest = len(main) - len(judged)
    others = f" {wording.count(rest, 'other project')} cannot be judged." if rest else ""
    if len(judged) == 1:
        state = "ready or on track" if ready else "not ready"
        return headline(f"1 release is {state}.", others.strip())
    none = "Neither" if len(judged) == 2 else "None"
    return headline(
        f"{ready or none} of the {wording.count(len(judged), 'release')} "
        f"{'is' if ready <= 1 else 'are'} ready or on track.",
        f"Each is judged by its own conditions, as of its last data.{others}",
    )


def _has_verdict_on_release(briefing: Briefing) -> bool:
    """Tell whether the briefing says "ready" or "not ready", and not only what to expect."""
    is_blocked = briefing.lead != "live" and bool(briefing.alert)
    return is_blocked or briefing.lead in ("verdict", "unconfirmed")


def _table(entries: list[_Entry]) -> Any:
    if not entries:
        return caption("No project has that in its name.")
    headers: list[Any] = [*rows.HEADERS, dmc.VisuallyHidden("Actions")]
    cells = (rows.cells(e.project, e.briefing, e.failed, e.is_main) for e in entries)
    return table("Projects", headers, cells)
