"""The split of the remaining testing over components, and what the user says about each."""

from dataclasses import dataclass
from typing import Self

import srgm_core as srgm
from dashboard.analysis.forecast import ForecastInputs, forecast_on
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import Allocation, Plan
from srgm_core.planning import default_shares


@dataclass(frozen=True)
class Components:
    """Each component's weight for a defect, and its share of the testing so far."""

    weights: dict[str, float]
    shares: dict[str, float]
    """In percent. They need not add up to 100."""

    @classmethod
    def of(cls, project: Project) -> Self:
        """Return what is saved, and the defaults for any component that it leaves out."""
        saved, default = project.settings.components, default_shares(project.data)
        return cls(
            {name: saved.weights.get(name, 1.0) for name in default},
            {name: saved.shares.get(name) or 100 * default[name] for name in default},
        )

    @property
    def are_weighted(self) -> bool:
        """Whether any weight differs from 1."""
        return set(self.weights.values()) != {1}


@cached
def allocation_on(
    inputs: ForecastInputs,
    components: Components,
    plan: Plan,
    period: float,
    goal: dict[str, float],
) -> Allocation:
    """Return `allocate` on the forecast. `goal` holds a "budget" or a "target"."""
    return srgm.allocate(
        forecast_on(inputs),
        budget=goal.get("budget"),
        target=goal.get("target"),
        weights=components.weights,
        shares=components.shares,
        period=period,
        plan=plan,
    )
