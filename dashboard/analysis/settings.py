"""A project's criterion, plan and costs as the core takes them, and the suggested limit."""

from dataclasses import replace

from dashboard import wording
from dashboard.cache import cached
from dashboard.store import Project, open_store
from dashboard.store.settings import Settings
from srgm_core import Costs, Criterion, FailureData, Plan
from srgm_core.forecasting import Process, defects_after_shipping, defects_in_last_periods
from srgm_core.planning import main_limit, release_time

MOST_COUNT = 1e9
"""The largest number of defects that a form or an address takes. It only stops typing errors."""
MOST_AMOUNT = 1e12
"""The largest amount of money, time or effort that a form or an address takes, likewise."""
MOST_FIELD_USE = 1000
"""The largest use in the field that a form takes, as a multiple of the testing, likewise."""

# Older releases say less about the product as it is now. A release like the last five has a
# chance of 5 in 6 of staying within their highest count.
_RELEASES_FOR_LIMIT = 5
# For a live product: a year of four-week periods. A period like the last thirteen has a chance
# of 13 in 14 of staying within their highest count.
_PERIODS_FOR_LIMIT = 13
# Judgements. Newer data continues an older version if that has this many rows, and if their totals
# at its end differ by less than this factor. Late reports change old counts a little, and reading
# a file in another way changes them a lot.
_FEWEST_ROWS_TO_CONTINUE = 3
_MOST_REVISION_FACTOR = 2


def project_criterion(project: Project) -> Criterion:
    """Return the saved conditions that the data can check. With none, the suggested limit.

    `project.settings.limit_accepted` tells whether a limit after release is the user's own.
    """
    saved = project.settings.criterion
    return (saved and saved.for_data(project.data)) or suggested_criterion(project)


def is_users_own(project: Project, criterion: Criterion) -> bool:
    """Tell whether the user saved these conditions or chose their limit, and we did not."""
    saved = project.settings.criterion
    if saved is not None and saved.for_data(project.data) is not None:
        return True
    return main_limit(criterion) != main_limit(suggested_criterion(project))


def suggested_criterion(project: Project) -> Criterion:
    """Suggest a limit on the defects after release, for the user to accept or change.

    `suggested_limit` says how it is chosen.
    """
    usual = _usual_criterion(project)
    limit, _ = _suggestion(project, usual)
    return replace(usual, defects=limit)


def suggestion_words(project: Project) -> str:
    """Say in a sentence where `suggested_criterion` comes from."""
    return _suggestion(project, _usual_criterion(project))[1]


def suggested_limit(
    data: FailureData, process: Process, usual: Criterion, shipped: list[int]
) -> tuple[int, str]:
    """Return a limit for the period of `usual`, and a sentence on where it comes from.

    It is the most that a live product had in such a period lately, or the most of the last
    `shipped` releases' counts, or else the limit of `usual`.
    """
    period = usual.period_for(data)
    is_live = process == "continuous"
    if is_live and (past := defects_in_last_periods(data, period, _PERIODS_FOR_LIMIT)):
        lately = wording.stretch(data, len(past) * period)
        return max(past), f"That is the most in such a period over the last {lately}."
    if not (recent := shipped[-_RELEASES_FOR_LIMIT:]):
        return usual.defects or 0, "It is only a rule of thumb: a third of the average so far."
    if len(recent) == 1:
        return recent[0], "That is what your last release had."
    listed = wording.listing([f"{count:,}" for count in recent])
    return max(recent), f"That is the most that your last {len(recent)} releases had: {listed}."


def _suggestion(project: Project, usual: Criterion) -> tuple[int, str]:
    data, earlier = project.data, (release.data for release in open_store().earlier(project))
    shipped = defects_after_shipping(data, earlier, usual.period_for(data))
    return suggested_limit(data, project.settings.process, usual, shipped)


def _usual_criterion(project: Project) -> Criterion:
    """Return `Criterion.usual` of the first upload, with any saved period and confidence."""
    data, saved = project.data, project.settings.criterion
    first = data if project.version == 1 else _first_data(project.id, data)
    if saved is None:
        return Criterion.usual(first)
    usual = Criterion.usual(first, period=saved.period_in(data))
    return replace(usual, confidence=saved.confidence)


def project_plan(project: Project) -> Plan:
    """Return the saved plan in the data's time."""
    return project.settings.plan.for_data(project.data)


def project_costs(project: Project) -> Costs | None:
    """Return the costs, due on the planned date. None until the user has given some."""
    if project.settings.costs is None:
        return None
    due = release_time(project.data, project_plan(project))
    return replace(project.settings.costs.for_data(project.data), due=due)


def unusable_setting_words(project: Project) -> list[str]:
    """Return a sentence for each stored setting that was replaced by its default."""
    return [
        f"The saved {Settings.model_fields[key].title} could not be used, "
        f"so the default applies. {problem}"
        for key, problem in project.unusable.items()
    ]


@cached
def _first_data(project_id: str, data: FailureData) -> FailureData:
    """Find the first version that `data` continues, so that an update does not move the limit."""
    versions = (version.data for version in reversed(open_store().versions(project_id)))
    return next((past for past in versions if _continues(data, past)), data)


def _continues(data: FailureData, past: FailureData) -> bool:
    """Tell whether `data` is `past` with later rows added, and at most small corrections."""
    if past.calendar != data.calendar or len(past) < _FEWEST_ROWS_TO_CONTINUE or not past.total:
        return False
    if not data.time[0] <= past.end <= data.end:
        return False
    revision = data.until(past.end).total / past.total
    return 1 / _MOST_REVISION_FACTOR < revision < _MOST_REVISION_FACTOR
