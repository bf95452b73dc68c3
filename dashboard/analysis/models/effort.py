"""Effort curves, and a growth model on effort set against the same model on calendar time."""

from dashboard.analysis.settings import project_plan
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import EffortFit, FailureData
from srgm_core.diagnostics import RankedFit, rank_clocks, rank_effort_curves
from srgm_core.models import Clock
from srgm_core.planning import horizon, release_dates

Points = tuple[float, ...] | None
"""The effort curves' change points. None asks for the best single one."""

# A multiple of the testing so far.
_USUAL_LOOK_AHEAD = 1.25


def look_ahead(project: Project) -> float:
    """Return where curves are drawn to: the planned release, or a quarter of the test ahead."""
    data, release = project.data, project_plan(project).release
    if release is not None and release > data.end:
        return min(release, horizon(data))
    return float(release_dates(data, _USUAL_LOOK_AHEAD * data.end)[-1])


@cached
def effort_fits(data: FailureData, points: Points) -> dict[str, EffortFit]:
    """Return every effort curve, best first, by a key that also says how it changes."""
    return {_key(fit): fit for fit in rank_effort_curves(data, points)}


def _key(fit: EffortFit) -> str:
    if not fit.change_points:
        return fit.model
    return fit.model + ("-reshaped" if fit.switch == "all" else "-changed")


@cached
def clocks_compared(
    data: FailureData, model: str | None, effort_curve: str, points: Points
) -> tuple[RankedFit, ...]:
    """Rank a fit on each clock that can explain the data.

    With no `model`, each clock has its own best, so that the choice of model favours none.
    """
    clocks: list[str | Clock] = ["time", "effort", effort_fits(data, points)[effort_curve].clock]
    return rank_clocks(data, clocks, model)
