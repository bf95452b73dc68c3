"""The search for change points, fits with chosen ones, and tests of known events."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import srgm_core as srgm
from dashboard.analysis.models import scope
from dashboard.analysis.models.effort import effort_fits
from dashboard.cache import cached
from dashboard.store import Project
from srgm_core import Change, ChangePoints, EffortFit, EventEffect, FailureData, Fit, InputError
from srgm_core.data import Floats
from srgm_core.diagnostics import (
    MOST_CELLS,
    admissible_times,
    better_s_curve,
    changes_of,
    pooled_if_long,
    records_effort,
)
from srgm_core.forecasting import before_release
from srgm_core.models import Clock, Switch, checked_switch, clock_for, curve_for

GROWTH_MODEL = "goel-okumoto"
# The name of a clock that follows a fitted effort curve is this prefix and the curve's key.
FITTED_EFFORT = "fitted-"
BEST_EFFORT_CURVE = FITTED_EFFORT + "best"

# A function cannot be part of a cache key, so the search gets its progress reporter from here.
_progress: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)


@dataclass(frozen=True)
class ChangeSetup:
    """The data, the curve and clock against which a change is measured, and what may switch."""

    data: FailureData
    model: str = GROWTH_MODEL
    clock: str = "time"
    switch: Switch = "rate"

    @classmethod
    def of(cls, data: FailureData, model: str, clock: str, switch: str) -> Self:
        """Return the setup for a project's data up to its release, pooled if it is very long."""
        return cls(pooled_if_long(before_release(data)), model, clock, checked_switch(switch))

    @property
    def options(self) -> list[str]:
        """The arguments that `of` takes after the data, for a page to hold."""
        return [self.model, self.clock, self.switch]

    @property
    def is_on_fitted_effort(self) -> bool:
        """Whether the curve runs on a fitted effort curve."""
        return self.clock.startswith(FITTED_EFFORT)

    @cached_property
    def core_clock(self) -> Clock:
        """The clock that `clock` names."""
        if self.is_on_fitted_effort:
            return effort_clocks(self.data)[self.clock].clock
        return clock_for(self.data, self.clock)

    @cached_property
    def allowed_times(self) -> Floats:
        """The times at which a change point may go."""
        return admissible_times(self.data, self.core_clock, curve_for(self.model), self.switch)

    def nearest_index(self, time: float) -> int:
        """Return the index, among `allowed_times`, of the one nearest to `time`."""
        return int(abs(self.allowed_times - time).argmin())

    def nearest_allowed(self, time: float) -> float:
        """Return the one of `allowed_times` that is nearest to `time`."""
        return float(self.allowed_times[self.nearest_index(time)])

    @property
    def is_quick(self) -> bool:
        """Whether the search is short enough for a page to wait for it."""
        return len(self.data) <= MOST_CELLS and len(curve_for(self.model).parameters) <= 1


@dataclass(frozen=True)
class Comparison:
    """One curve `without` change points and `changed` by them, and the effect of each point."""

    without: Fit
    changed: Fit
    changes: tuple[Change, ...]


@dataclass(frozen=True)
class RivalEstimate:
    """A change as it is measured on another curve."""

    curve_name: str
    change: Change


def default_model(project: Project) -> str:
    """Return the curve between changes: a steady rate for a live product, else a growth curve."""
    return "constant" if scope.is_live(project) else GROWTH_MODEL


def effort_clocks(data: FailureData) -> dict[str, EffortFit]:
    """Return the effort curves that a growth curve can run on, best first, by the clock's name.

    The best curve is also listed as `BEST_EFFORT_CURVE`.
    """
    usable = {}
    fits = effort_fits(data, None) if records_effort(data) else {}
    for key, fit in fits.items():
        with suppress(InputError):
            clock_for(data, fit.clock)
            usable[FITTED_EFFORT + key] = fit
    return {BEST_EFFORT_CURVE: next(iter(usable.values())), **usable} if usable else {}


def search(setup: ChangeSetup, progress: Callable[[float], None] | None = None) -> ChangePoints:
    """Search for change points, calling `progress` with the share done."""
    token = _progress.set(progress)
    try:
        return _search(setup)
    finally:
        _progress.reset(token)


def search_if_quick(setup: ChangeSetup) -> ChangePoints | None:
    """Return the search's result if it is quick or already known, and otherwise None."""
    return _search(setup) if setup.is_quick else _search.peek(setup)


@cached
def _search(setup: ChangeSetup) -> ChangePoints:
    return srgm.find_change_points(
        setup.data,
        setup.model,
        clock=setup.core_clock,
        switch=setup.switch,
        progress=_progress.get(),
    )


@cached
def first_change(data: FailureData, model: str) -> ChangePoints:
    """Search for one change in calendar time. This is quick at any length."""
    return srgm.find_change_points(data, model, max_points=1)


def compare(setup: ChangeSetup, points: Iterable[float]) -> Comparison:
    """Fit the curve without change points and with `points`."""
    changed, changes = _fitted(setup, tuple(sorted(set(points))))
    return Comparison(_fitted(setup, ())[0], changed, changes)


@cached
def _fitted(setup: ChangeSetup, points: tuple[float, ...]) -> tuple[Fit, tuple[Change, ...]]:
    fit = srgm.fit(
        setup.data, setup.model, clock=setup.core_clock, change_points=points, switch=setup.switch
    )
    # These ranges are for this curve alone. Allowing for others makes a drag five times as slow.
    return fit, changes_of(fit)


@cached
def by_better_curve(
    setup: ChangeSetup, point: float, others: tuple[float, ...]
) -> RivalEstimate | None:
    """Measure the change at `point` on an S-shaped curve, if one fits better than the chosen."""
    rival = better_s_curve(compare(setup, (point, *others)).changed)
    if rival is None:
        return None
    return RivalEstimate(rival.name, changes_of(rival)[rival.change_points.index(point)])


@cached
def event_effect(setup: ChangeSetup, time: float, given: tuple[float, ...]) -> EventEffect:
    """Test for a change at `time`, allowing for the change points `given`."""
    return srgm.event_effect(
        setup.data, time, setup.model, clock=setup.core_clock, given=given, switch=setup.switch
    )
