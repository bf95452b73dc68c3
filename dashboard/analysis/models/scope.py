"""Which of a project's rows the growth curves are fitted to, and how far ahead they are drawn.

A growth curve assumes a fixed stock of defects, found by testing. So it is not fitted to a shipped
release's field rows, and it is not carried forward where new defects keep being made.
"""

from dashboard.analysis.settings import project_plan
from dashboard.store import Project
from srgm_core import FailureData
from srgm_core.forecasting import before_release
from srgm_core.planning import horizon, release_dates, typical_row_length

# With no planned release, charts run to this multiple of the testing so far. A judgement.
_LOOK_AHEAD = 1.25
# Where defects go on, the forecast has been scored up to half a year of weekly rows ahead.
_MOST_ROWS_AHEAD = 26


def defects_run_out(project: Project) -> bool:
    """Return whether the project's defects are a fixed stock, as in a test of a finished build."""
    return project.settings.process == "test-phase"


def is_live(project: Project) -> bool:
    """Return whether the project is a live product that ships all the time."""
    return project.settings.process == "continuous"


def has_shipped(project: Project) -> bool:
    """Return whether the project is a release that has shipped."""
    return project.settings.shipped is not None or project.data.released is not None


def can_extrapolate(project: Project) -> bool:
    """Return whether a growth curve may be carried past the data."""
    return defects_run_out(project) and not has_shipped(project)


def tested_data(project: Project) -> FailureData:
    """Return the project's rows, without any that came after it shipped."""
    return before_release(project.data)


def chart_end(project: Project) -> float:
    """Return the time to which the Models page draws the forecast. A shipped release has none."""
    data = tested_data(project)
    if has_shipped(project):
        return data.end
    if defects_run_out(project):
        return _LOOK_AHEAD * data.end
    return min(_LOOK_AHEAD * data.end, data.end + _MOST_ROWS_AHEAD * typical_row_length(data))


def planned_end(project: Project) -> float:
    """Return the planned release if it lies ahead, or else the end of a row near `chart_end`."""
    data, release = tested_data(project), project_plan(project).release
    if has_shipped(project):
        return data.end
    if release is not None and release > data.end:
        return min(release, horizon(data))
    return float(release_dates(data, chart_end(project))[-1])
