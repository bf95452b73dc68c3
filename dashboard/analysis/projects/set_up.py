"""Setting up a new project: the guesses that fill the form, and saving the answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from statistics import median_low

from dashboard import wording
from dashboard.analysis.projects.exports import Export, dates_by_release, past_ship_dates
from dashboard.store import ANY, Project, Seen, Store
from dashboard.store.settings import CriterionSetting, Moment, Shipment, has_open_count
from srgm_core import Criterion, FailureData, InputError
from srgm_core.data import is_severity, worst_first
from srgm_core.forecasting import Process, defects_after_shipping
from srgm_core.planning import horizon
from srgm_core.reading import settle_guess, unconfirmed_guesses

# An export that names no version and covers more than this is probably of a live product.
_LONGEST_RELEASE_DAYS = 365
# Two gaps between ship dates are the fewest that show how often a team ships.
_FEWEST_SHIP_DATES = 3
# A planned release this many times further off than forecasts reach is a typing slip. A judgement.
_MOST_HORIZONS = 10


@dataclass(frozen=True, kw_only=True)
class Answers:
    """The set-up form's content."""

    name: str
    """Of the product if `version` is set, and otherwise of the project."""
    process: Process
    version: str | None = None
    """The release being worked on. None keeps all the defects in one project."""
    ship_dates: Mapping[str, date | None] = field(default_factory=dict)
    planned: Moment = field(default_factory=Moment)
    no_open: str | None = None
    """The severity of which none may be open."""
    limit: int | None = None
    """The most defects after release, if the user has accepted a limit."""


def needs_set_up(project: Project) -> bool:
    """Tell whether the user has yet to say how the team works."""
    return "process" not in project.stored_settings and project.release is None


def guessed_answers(
    project: Project,
    export: Export,
    release_dates: Mapping[str, date] | None = None,
) -> Answers:
    """Fill in the form from the saved settings, the tracker's `release_dates` and the data.

    Ship dates that are guessed from the data are left out, because they can be months late.
    """
    known, past = dates_by_release(release_dates), past_ship_dates(release_dates)
    versions = list(export.releases)
    last_shipped = max((at for at, name in enumerate(versions) if name in past), default=None)
    version = export.current
    if version and last_shipped is not None:  # The tracker knows better than the reader's guess.
        version = versions[min(last_shipped + 1, len(versions) - 1)]
    data, saved = release_data(export, version), project.settings
    planned = Moment(date=saved.plan.date, time=saved.plan.time, unit=saved.plan.unit)
    if planned == Moment():
        cadence = _next_by_cadence(past, data)
        planned = Moment(date=known.get(version or "", cadence))
    worst = worst_severity(export, version)
    wants_none_open = (
        saved.criterion is None or saved.criterion.open_severities.get(worst or "") == 0
    )
    return Answers(
        name=project.name,
        process=_likely_process(project, export),
        version=version,
        ship_dates=past,
        planned=planned,
        no_open=worst if wants_none_open else None,
    )


def versions_before(export: Export, version: str | None) -> list[str]:
    """Return the versions that are older than `version`, oldest first."""
    versions = list(export.releases)
    return versions[: versions.index(version)] if version in versions else []


def release_data(export: Export, version: str | None) -> FailureData:
    """Return the data of one version, or all of it for None."""
    return export.releases.get(version or "", export.whole).data


def worst_severity(export: Export, version: str | None) -> str | None:
    """Return the export's worst severity, if the release's data says how many of it are open."""
    labels = worst_first(export.whole.data.groups.get("severity", {}))
    if (
        labels
        and is_severity(labels[0])
        and has_open_count(release_data(export, version), labels[0])
    ):
        return labels[0]
    return None


def counts_after_shipping(export: Export, answers: Answers) -> list[int]:
    """Count each earlier release's defects in the usual period after its ship date."""
    data, earlier = release_data(export, answers.version), []
    last_day = Moment.at(export.whole.data, export.whole.data.end)
    for version in versions_before(export, answers.version):
        shipped = export.releases[version].data
        time = Moment(date=answers.ship_dates.get(version)).time_in(shipped)
        if time is not None and time >= shipped.time[0]:
            earlier.append(_quiet_until(shipped, last_day).with_release(time))
    return defects_after_shipping(data, earlier, usual_period(data))


def _quiet_until(data: FailureData, last_day: Moment) -> FailureData:
    """Add a row with no defects. Read with no ship date, a release ends at its last defect."""
    end = last_day.time_in(data)
    if data.kind == "times" or end is None or end <= data.end:
        return data
    return FailureData.from_counts([*data.failures, 0], [*data.time, end], unit=data.calendar.unit)


def usual_period(data: FailureData) -> float:
    """Return the time after release that a new project's limit covers."""
    return Criterion.usual(data).period_for(data)


def save_set_up(
    store: Store, project: Project, export: Export, answers: Answers, seen: Seen | None
) -> Project:
    """Save the answers in one transaction. An export with versions becomes a product."""
    data = release_data(export, answers.version)
    _check(export, answers)
    with store.transaction() as store:
        store.lock(project.id).check_version(project.version)
        store.save_settings(
            project.id,
            seen,
            process=answers.process,
            plan=project.settings.plan.changed(**dict(answers.planned)),
            criterion=_criterion(project, data, answers, worst_severity(export, answers.version)),
        )
        if answers.version is None:
            is_pooled = any(
                guess.key == "releases" for guess in unconfirmed_guesses(project.reading)
            )
            if is_pooled and export.releases:  # The user has just chosen to keep them together.
                confirmed = settle_guess(project.data, project.reading, "releases", None)
                store.save_data(project.id, *confirmed, project.version)
            return store.rename(project.id, answers.name)
        return _create_releases(store, store.get(project.id), export, answers)


def _create_releases(store: Store, project: Project, export: Export, answers: Answers) -> Project:
    """Turn a project that holds a whole export into its current release, and add the others."""
    version = answers.version or list(export.releases)[-1]
    older = versions_before(export, version)
    newer = list(export.releases)[len(older) + 1 :]
    store.rename(project.id, f"{answers.name} {version}")
    project = store.start_product(project.id, answers.name, version)
    if export.releases[version].data != project.data:
        store.save_data(project.id, *export.releases[version], project.version)
        store.forget_verdicts(project.id)  # They were on all the versions together.
    if day := answers.ship_dates.get(version):
        store.save_settings(project.id, ANY, shipped=Shipment(date=day))
    for other in (*reversed(older), *newer):
        added = store.add_release(project, other, *export.releases[other], oldest=other in older)
        shipped = Shipment(date=answers.ship_dates.get(other)) if other in older else None
        store.save_settings(
            added.id,
            ANY,
            shipped=shipped,
            process=answers.process,
            connection=project.settings.connection,
        )
    return store.get(project.id)


def _check(export: Export, answers: Answers) -> None:
    if not answers.name.strip():
        raise InputError("The name is missing. Type one.")
    for version in versions_before(export, answers.version):
        if (day := answers.ship_dates.get(version)) and day > date.today():
            raise InputError(
                f"The ship date of {version}, {wording.day(day)}, is still to come. Correct it, "
                f"or choose {version} as the release that you are working on."
            )
    data = release_data(export, answers.version)
    planned = answers.planned.time_in(data)
    if planned is not None and planned > _MOST_HORIZONS * horizon(data):
        raise InputError("The planned release is too far off to forecast. Choose an earlier one.")


def _criterion(
    project: Project, data: FailureData, answers: Answers, worst: str | None
) -> CriterionSetting | None:
    """Return the saved conditions with the form's two in them. `worst` is the worst severity."""
    saved = project.settings.criterion
    if saved is None and answers.no_open is None and answers.limit is None:
        return None
    criterion = saved or CriterionSetting(period=usual_period(data), unit=data.calendar.unit)
    limits = {k: n for k, n in criterion.open_severities.items() if (k, n) != (worst, 0)}
    if answers.no_open:
        limits[answers.no_open] = 0
    criterion = criterion.changed(open_severities=limits)
    if answers.limit is None:
        return criterion
    period = usual_period(data)
    return criterion.changed(defects=answers.limit, period=period, unit=data.calendar.unit)


def _likely_process(project: Project, export: Export) -> Process:
    """Guess how the team works from a tracker's export. Anything else keeps its setting."""
    data, reading = export.whole
    is_in_use = {"process", "criterion", "plan"} & project.stored_settings.keys()
    roles = reading.get("columns")
    if is_in_use or not isinstance(roles, dict) or "created" not in roles.values():
        return project.settings.process
    is_long = data.end * (data.calendar.days_per_unit or 0) > _LONGEST_RELEASE_DAYS
    return "continuous" if is_long and not export.releases else "release-cycle"


def _next_by_cadence(ship_dates: Mapping[str, date | None], data: FailureData) -> date | None:
    """Return the last ship date plus the usual gap, if that is after the data and after today."""
    days = sorted(filter(None, ship_dates.values()))
    if len(days) < _FEWEST_SHIP_DATES or data.calendar.start is None:
        return None
    due = days[-1] + median_low(later - earlier for earlier, later in pairwise(days))
    return due if due > max(date.today(), data.calendar.date_at(data.end)) else None
