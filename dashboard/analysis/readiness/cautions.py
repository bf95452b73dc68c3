"""The warnings that go with a project's verdict wherever it is quoted."""

from datetime import date
from functools import partial

from dashboard import wording
from dashboard.analysis.change_points import default_model, first_change
from dashboard.analysis.forecast import Pin, pinned_words, project_forecast
from dashboard.analysis.readiness.briefing import Briefing, briefing_if_pinned, project_briefing
from dashboard.store import Project
from srgm_core import planning
from srgm_core.reading import unconfirmed_guesses


def cautions(project: Project, what_if: Briefing | None = None) -> list[str]:
    """Return every sentence that must go with the verdict, or a what-if's, when it is passed on."""
    pin = None if project.settings.shipped else pin_words(project, what_if)
    return [*reading_warnings(project), *([pin] if pin else []), *data_warnings(project)]


def reading_warnings(project: Project) -> list[str]:
    """Return what the reader assumed about the file, and the user has not confirmed."""
    return [guess.warning for guess in unconfirmed_guesses(project.reading)]


def data_warnings(project: Project) -> list[str]:
    """Return the warnings about the data and the settings, except the slow one of a change."""
    if project.settings.shipped:
        return []
    found = [
        planning.stale_data_warning(project.data, date.today()) or _passed_sign_off_words(project),
        unchecked_limit_words(project),
        _unused_date_words(project),
        *planning.forecast_warnings(project_forecast(project)),
    ]
    return [warning for warning in found if warning]


def pin_words(project: Project, what_if: Briefing | None = None) -> str | None:
    """Say that the figures rest on a pinned model, and what the forecast itself says."""
    if (pin := Pin.of(project)) is None:
        return None
    briefing = what_if or project_briefing(project)
    if briefing.pinned is None:
        return "The pinned model no longer suits the data, so the usual forecast is shown."
    unpinned = briefing_if_pinned(project, None, briefing.verdict.criterion, briefing.plan)
    return (
        f"These figures rest on one pinned model, which is usually too sure: "
        f"{pinned_words(project.data, briefing.pinned, pin)}. "
        f"The forecast itself says: {unpinned.headline_with_chance}"
    )


def unchecked_limit_words(project: Project) -> str | None:
    """Name the saved limits that the present data cannot check."""
    saved = project.settings.criterion
    if saved is None or not (unchecked := saved.left_out(project.data)):
        return None
    return (
        f"This verdict leaves out your limit on {wording.listing(unchecked)} defects, "
        "because the present data does not record them."
    )


def _passed_sign_off_words(project: Project) -> str | None:
    data = project.data
    if data.calendar.start is None or (sign_off := project_briefing(project).sign_off) is None:
        return None
    if sign_off <= data.end or data.calendar.date_at(sign_off) >= date.today():
        return None
    return "The expected sign-off date has passed. Upload the latest data to see whether it came."


def _unused_date_words(project: Project) -> str | None:
    if (day := project.settings.plan.date) is None or project.data.calendar.start is not None:
        return None
    return (
        f"This verdict leaves out your planned release, {wording.day(day)}, "
        "because the present data has no dates."
    )


def recent_change_warning(project: Project) -> str | None:
    """Warn if the rate of finding defects changed too recently to know that it will last."""
    data = project.data
    points = first_change(data, default_model(project)).points
    return planning.recent_change_warning(data, points, partial(wording.when, data))
