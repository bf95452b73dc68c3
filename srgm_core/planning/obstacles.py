"""Why a way to meet the conditions cannot work, in plain sentences."""

from dataclasses import dataclass
from typing import Self

from srgm_core.forecasting import Forecast
from srgm_core.planning.checklist import ConditionResult, checklist
from srgm_core.planning.conditions import OpenDefects
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.plan import Plan, release_time

_NO_FIX_DATES = "The data has no closing dates, so it cannot say when {} will be closed."


@dataclass(frozen=True)
class Obstacles:
    """The conditions that a plan misses. Each method is for a choice that was tried and failed."""

    forecast: Forecast
    open_missed: tuple[ConditionResult, ...]
    after_release_missed: tuple[ConditionResult, ...]
    """Those on the time after the release."""
    has_time: bool
    """Whether any working time is left before the release."""
    has_date: bool
    """Whether the plan gives a release date."""

    @classmethod
    def of(cls, forecast: Forecast, criterion: Criterion, plan: Plan) -> Self:
        """Find the conditions that `plan` misses, each judged on its own."""
        missed = [each for each in checklist(forecast, criterion, plan) if not each.met]
        time_left = forecast._calendar.working_time(release_time(forecast.data, plan))
        return cls(
            forecast,
            tuple(each for each in missed if each.kind == "open"),
            tuple(each for each in missed if each.kind != "open"),
            bool(time_left > 1e-9 * forecast.data.end),
            plan.release is not None,
        )

    def to_waiting(self) -> str:
        """Return why moving the date does not meet the conditions."""
        if self.after_release_missed and self.forecast.process == "continuous":
            return "Waiting does not help a live product."
        if self.after_release_missed and not self.forecast.expects_growth:
            is_built = self.forecast.process == "release-cycle"
            cause = "follow the development" if is_built else "are not slowing"
            return f"Defects {cause}, so waiting is not expected to help."
        if self._lacks_fix_dates():
            return _NO_FIX_DATES.format(self._open_defects())
        if self.open_missed and all(each.met_now for each in self.open_missed):
            return "New defects keep coming, so some may be open on any later date too."
        if self.open_missed:
            return f"Waiting cannot be relied on to clear {self._open_defects()}."
        return "Today’s data cannot promise a later date either."

    def to_testing(self) -> str:
        """Return why adding testers does not meet the conditions."""
        if self.open_missed:
            return f"More testing does not close {self._open_defects()}."
        if self.forecast.process == "continuous":
            return "A live product keeps changing, so testing does not run its defects out."
        if self.forecast.process == "release-cycle":
            return "More testers do not speed up a release that is still being built."
        if not self.forecast.expects_growth:
            return "Defects are not slowing, so more testing is not expected to leave fewer."
        if not self.has_time:
            return self._no_time("testing")
        return "Even ten times the testing could not promise it."

    def to_fixing(self) -> str:
        """Return why adding fixing does not meet the conditions."""
        if self.after_release_missed:
            return "Fixing does not lower the defects still to be found."
        if not self.has_time:
            return self._no_time("fixing")
        if self._lacks_fix_dates():
            return _NO_FIX_DATES.format(self._open_defects())
        return "Even at ten times the pace, too many may be open on the day."

    def to_accepting(self) -> str:
        """Return why easing the limit after release does not meet the conditions."""
        if self.open_missed:
            return f"A higher limit does not close {self._open_defects()}."
        severities = [each.severity for each in self.after_release_missed if each.severity]
        if severities:
            return f"The limit on {' and '.join(severities)} defects would still be missed."
        return "The other conditions would still be in the way."

    def _no_time(self, work: str) -> str:
        if self.has_date:
            return "No working day is left before the release."
        return f"More {work} needs time: try a later date."

    def _open_defects(self) -> str:
        """Return "the open Blocker defects", or "new Blocker defects" if the limit is met today."""
        severities = " and ".join(each.severity for each in self.open_missed if each.severity)
        which = "new" if all(each.met_now for each in self.open_missed) else "the open"
        return f"{which} {severities} defects" if severities else f"{which} defects"

    def _lacks_fix_dates(self) -> bool:
        return not all(
            OpenDefects(limit=0, severity=each.severity).can_forecast(self.forecast.data)
            for each in self.open_missed
        )
