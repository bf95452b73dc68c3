"""The weekly update, which the Upload page and `srgm-dashboard update` share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from dashboard import wording
from dashboard.analysis.projects.exports import (
    DataAndReading,
    Export,
    dates_by_release,
    for_all_releases,
    past_ship_dates,
    read_whole,
    split_releases,
)
from dashboard.analysis.projects.set_up import guessed_answers, save_set_up
from dashboard.analysis.projects.shipping import carry_settings, current_release, shipment_at
from dashboard.analysis.readiness.verdict_changes import change_words
from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.store import ANY, Project, Store, open_store
from dashboard.store.settings import Moment, RecordedVerdict
from srgm_core import InputError
from srgm_core.reading import Reading, feature_line

# An export that is filtered to one release still names others in a few issues. Late reports and
# duplicates never halve a count, so a release that would lose more than this is left alone.
_LEAST_SHARE_KEPT = 0.5


@dataclass
class UpdatePlan:
    """What an export would change. Nothing has been saved."""

    changed: list[tuple[Project, DataAndReading]] = field(default_factory=list)
    added: dict[str, DataAndReading] = field(default_factory=dict)
    """Releases that the product does not have yet, by version, oldest first."""
    versions: dict[str, str] = field(default_factory=dict)
    """By project id: the export's name for each release that it holds."""
    notes: list[str] = field(default_factory=list)


class ReleaseUpdate(NamedTuple):
    """One release after an update. A shipped release has no verdicts."""

    project: Project
    before: RecordedVerdict | None
    after: RecordedVerdict | None
    is_new: bool = False


@dataclass(frozen=True)
class UpdateResult:
    """What an update did."""

    project: Project
    """The project that was asked for, as it is now."""
    releases: tuple[ReleaseUpdate, ...]
    """Those whose data changed or that were added, oldest first."""
    notes: tuple[str, ...] = ()

    @property
    def changed(self) -> bool:
        """Whether any data was saved."""
        return bool(self.releases)

    def lines(self) -> list[str]:
        """Say how each release moved, a line each, followed by the notes."""
        nothing = f"{self.project.name}: the data has not changed."
        return [*([_line(each) for each in self.releases] or [nothing]), *self.notes]


def update_project(
    project: Project,
    source: bytes,
    *,
    options: Mapping[str, Any] | None = None,
    release_dates: Mapping[str, date] | None = None,
    settings: Mapping[str, Any] | None = None,
    check: Callable[[UpdatePlan], None] | None = None,
) -> UpdateResult:
    """Update a project, and every other release of its product, in one transaction.

    Parameters
    ----------
    project
        As the caller last saw it.
    source
        The content of a file, or of a fetch from a tracker.
    options
        The reader's options. By default, the source is read as the last one was.
    release_dates
        The tracker's date for each version. A past one ships a release that has no ship date, and
        a coming one becomes the planned date of a release that has none.
    settings
        Further settings to save on every release.
    check
        Called with what would change, before anything is saved. It may raise to prevent that.

    Raises
    ------
    InputError
        If the source cannot be read, or needs a question answered. Nothing is saved.
    Conflict
        If someone else has saved data meanwhile. Nothing is saved.
    """
    if project.release and options is not None:
        options = for_all_releases(options)
    whole = read_whole(source, last_reading(project), options)
    export = export_for(project, source, whole, release_dates)
    if check:
        check(plan_update(project, export))
    return save_update(project, export, release_dates=release_dates, settings=settings)


def create_project(
    name: str,
    source: bytes,
    *,
    release_dates: Mapping[str, date] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> UpdateResult:
    """Create a project, or a product with its releases, where there is nobody to ask.

    The arguments are those of `update_project`. It is set up as the set-up form would be if
    nothing in it were changed.
    """
    export = split_releases(source, read_whole(source, {}, None), past_ship_dates(release_dates))
    with open_store().transaction() as store:
        project = store.create(name, *export.whole, settings=settings)
        answers = guessed_answers(project, export, release_dates)
        project = save_set_up(store, project, export, answers, project.seen)
        for release in store.releases(project):
            store.save_settings(release.id, ANY, **settings or {})
    created = (
        ReleaseUpdate(p, None, record_verdict(p), True) for p in open_store().releases(project)
    )
    return UpdateResult(project, tuple(created), export.notes)


def last_reading(project: Project) -> Mapping[str, Any]:
    """Return how the last file was read. For a product, that is with all of its releases."""
    if project.release is None:
        return project.reading
    return {**project.reading, "options": for_all_releases(project.reading.get("options"))}


def export_for(
    project: Project, source: bytes, whole: Reading, release_dates: Mapping[str, date] | None
) -> Export:
    """Split a source into the releases of the project's product, each read as it was before."""
    if project.release is None:
        return Export(DataAndReading.of(whole))
    ship_dates, own_options = past_ship_dates(release_dates), {}
    for each in open_store().releases(project):
        name = each.release.version_name if each.release else ""
        version, last = feature_line(name) or name, for_all_releases(each.reading.get("options"))
        last.pop("as_of", None)  # It said where the last file stopped.
        own_options[version] = whole.options if each.id == project.id else last
        if each.settings.shipped and each.settings.shipped.date:
            ship_dates[version] = each.settings.shipped.date
    is_split = len(own_options) > 1 or len(whole.releases) > 1
    return split_releases(source, whole, ship_dates, own_options=own_options if is_split else None)


def plan_update(project: Project, export: Export) -> UpdatePlan:
    """Decide which release gets which part of the export."""
    plan, store = UpdatePlan(), open_store()
    releases = [project if each.id == project.id else each for each in store.releases(project)]
    if project.release and export.releases:
        _match_versions(plan, releases, export, list(store.version_names(project).values()))
    targets = [(r, export.releases[plan.versions[r.id]]) for r in releases if r.id in plan.versions]
    if not targets and not plan.added:
        targets = [(project, export.whole)]
    elif project.id not in plan.versions:
        plan.notes.append(f"This export has no defects of {project.name}.")
    for release, counts in targets:
        had, has = release.data.total, counts.data.total
        if has < _LEAST_SHARE_KEPT * had and release.id != project.id:
            plan.notes.append(
                f"{release.name} is left as it is: this export has only {has:,} of its {had:,} "
                "defects."
            )
        elif release.awaits_data or _differs(release, counts):
            plan.changed.append((release, counts))
    return plan


def save_update(
    project: Project,
    export: Export,
    *,
    release_dates: Mapping[str, date] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> UpdateResult:
    """Do what `update_project` does, with an export that has already been read."""
    plan = plan_update(project, export)
    # Forecasts are slow, so they are made before and after the transaction, which holds a lock.
    before = {release.id: record_verdict(release) for release, _ in plan.changed}
    releases = open_store().releases(project)
    new_dates = [_dates_from_tracker(release, release_dates) for release in releases]
    with open_store().transaction() as store:
        locked = {release.id: store.lock(release.id) for release in releases}
        store.get(project.id).check_version(project.version)
        for release, counts in plan.changed:
            store.save_data(release.id, *counts, release.version)
            if release.awaits_data and release.id in plan.versions:
                store.rename_version(release.id, plan.versions[release.id])
        for release, changes in zip(releases, new_dates, strict=True):
            store.save_settings(release.id, release.seen, **changes)
        added = [_add_release(store, project, *each, release_dates) for each in plan.added.items()]
        for release_id in (*locked, *added):
            store.save_settings(release_id, ANY, **settings or {})
        _carry_to_current(store, project, list(locked.values()))
        saved = store.releases(store.get(project.id))
    updates = (
        ReleaseUpdate(each, before.get(each.id), record_verdict(each), each.id in added)
        for each in saved
        if each.id in before or each.id in added
    )
    own = next(each for each in saved if each.id == project.id)
    return UpdateResult(own, tuple(updates), tuple(plan.notes))


def _differs(release: Project, counts: DataAndReading) -> bool:
    if counts.data.with_release(None) != release.data.with_release(None):
        return True
    # The user may have confirmed a guess of the reader's.
    return (counts.reading.get("warnings") or []) != (release.reading.get("warnings") or [])


def _match_versions(
    plan: UpdatePlan, releases: list[Project], export: Export, known_names: list[str]
) -> None:
    """Fill in `plan.versions` and `plan.added`. `known_names` include deleted releases'."""
    in_export = {_comparable(version): version for version in export.releases}
    for each in releases:
        name = _comparable(each.release.version_name) if each.release else None
        if name in in_export:
            plan.versions[each.id] = in_export.pop(name)
    # A version that is older than one the product knows was erased or never wanted.
    known, order = set(map(_comparable, known_names)), list(export.releases)
    last_known = max((at for at, v in enumerate(order) if _comparable(v) in known), default=-1)
    newer = order[last_known + 1 :]
    if last_known < 0 and len(order) > 1:
        raise InputError(
            f"This export has the versions {wording.listing(order)}, and the product has "
            f"{wording.listing(known_names)}. If it is the right file, correct a release's version "
            "under its pencil on Projects."
        )
    newest = releases[-1]
    if newer and newest.awaits_data and newest.id not in plan.versions:
        plan.versions[newest.id] = newer.pop(0)  # The tracker has another name for it.
    # Where earlier files named no version, a file's only version is the project's own.
    if plan.versions or any(each.reading.get("releases") for each in releases):
        plan.added = {version: export.releases[version] for version in newer}


def _comparable(version: str) -> str:
    """Return the name by which versions are matched: "V4.1.0" and "4.1" give the same."""
    return (feature_line(version) or version).casefold()


def _date_of(version: str, release_dates: Mapping[str, date] | None) -> date | None:
    dates = {_comparable(name): day for name, day in dates_by_release(release_dates).items()}
    return dates.get(_comparable(version))


def _dates_from_tracker(
    release: Project, release_dates: Mapping[str, date] | None
) -> dict[str, Any]:
    """Return the settings that the tracker's date fills in for a release."""
    day = _date_of(release.release.version_name, release_dates) if release.release else None
    shipped, plan = release.settings.shipped, release.settings.plan
    if day is None or (shipped and shipped.date):
        return {}
    if day <= date.today():
        # A release that had shipped before it was followed had no forecast to freeze.
        shipment = shipped.changed(date=day) if shipped else shipment_at(release, Moment(date=day))
        return {"shipped": shipment}
    return {} if shipped or plan.date else {"plan": plan.changed(date=day)}


def _add_release(
    store: Store,
    sibling: Project,
    version: str,
    counts: DataAndReading,
    dates: Mapping[str, date] | None,
) -> str:
    """Add a release with the tracker's date for it, and return its id."""
    added = store.add_release(sibling, version, *counts)
    day = _date_of(version, dates)
    changes: dict[str, Any] = {"process": sibling.settings.process}
    if day:
        changes["shipped" if day <= date.today() else "plan"] = {"date": day}
    return store.save_settings(added.id, ANY, **changes).id


def _carry_to_current(store: Store, project: Project, releases_before: list[Project]) -> None:
    """If another release has become the current one, give it the settings of the last."""
    was = current_release(releases_before)
    now = current_release(store.releases(project))
    if now.id != was.id:
        carry_settings(store, was, now)


def _line(update: ReleaseUpdate) -> str:
    project, before, after, is_new = update
    data = project.data
    extent = f"{wording.count(data.total, 'defect')} up to {wording.when(data, data.end)}"
    parts = [
        f"{project.name} (new): {extent}." if is_new else f"{project.name}: {extent}.",
        after.headline if after else "It has shipped.",
        change_words(before, after) if before and after else "",
    ]
    return " ".join(filter(None, parts))
