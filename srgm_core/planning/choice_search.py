"""The search for the smallest change to a criterion or a plan that makes a release ready."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import first_ready, is_ready, planned_chance, ready_dates
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import typical_row_length
from srgm_core.planning.limits import (
    limits_open_defects,
    main_limit,
    with_main_limit,
    without_open_conditions,
)
from srgm_core.planning.paces import lowest_pace, pace_steps, responds_to_testing
from srgm_core.planning.plan import Plan, candidate_dates, release_time

# A date further off than a year is no choice that a manager could act on.
_LONGEST_DELAY_DAYS = 366
# Far above any real limit on defects.
_MOST_DEFECTS = 10**7
# Every number of two significant digits that a rate or an MTBF could sensibly be.
_ROUND_NUMBERS = [float(f"{digits}e{power}") for power in range(-9, 9) for digits in range(10, 100)]

# When two changes are paired, the shares of the allowed risk that are tried for the first one.
_RISK_SHARES = (0.5, 0.25, 0.1)
# When a date is paired with fixing, it leaves at least this many rows to fix in.
_FEWEST_ROWS_TO_FIX = 4

Proposal = tuple[Criterion, Plan]
Change = Callable[[Proposal], Proposal | None]


@dataclass(frozen=True)
class ChoiceSearch:
    """Each method looks for the smallest change of one kind, and gives None if there is none."""

    forecast: Forecast
    testing_step: float
    """The steps in which the pace of testing rises, as a share of the present pace."""
    fixing_step: float

    def other_date(self, given: Proposal) -> Proposal | None:
        """Move to the next date that is ready, or else to an earlier one."""
        (criterion, plan), data = given, self.forecast.data
        [first] = ready_dates(self.forecast, criterion, plan, [criterion.confidence])
        if first is None:
            return None
        release, dates = release_time(data, plan), candidate_dates(self.forecast, plan)
        if first < release < dates[-1]:
            first = first_ready(self.forecast, criterion, plan, dates[dates > release]) or first
        # If defects are piling up, an earlier date may work. Only a finished build can take it.
        if first < release and self.forecast.process != "test-phase":
            return None
        if (first - release) * (data.calendar.days_per_unit or 0) > _LONGEST_DELAY_DAYS:
            return None
        return criterion, replace(plan, release=first)

    def more_testing(self, given: Proposal) -> Proposal | None:
        """Raise the pace of testing."""
        criterion, plan = given
        if not responds_to_testing(self.forecast):
            return None
        paces = pace_steps(plan.pace + self.testing_step, step=self.testing_step)
        pace = lowest_pace(self.forecast, criterion, lambda pace: replace(plan, pace=pace), paces)
        return None if pace is None else (criterion, replace(plan, pace=pace))

    def more_fixing(self, given: Proposal) -> Proposal | None:
        """Raise the pace of fixing."""
        criterion, plan = given
        paces = pace_steps(plan.fix_pace + self.fixing_step, step=self.fixing_step)
        pace = lowest_pace(
            self.forecast, criterion, lambda pace: replace(plan, fix_pace=pace), paces
        )
        return None if pace is None else (criterion, replace(plan, fix_pace=pace))

    def easier_limit(self, given: Proposal) -> Proposal | None:
        """Ease the main limit after release."""
        criterion, plan = given
        limit = main_limit(criterion)
        if limit is None:
            return None
        limits: range | list[float] = range(int(limit) + 1, _MOST_DEFECTS)
        if criterion.rate is not None:
            limits = [each for each in _ROUND_NUMBERS if each > limit]
        elif criterion.defects is None:
            limits = [each for each in reversed(_ROUND_NUMBERS) if each < limit]

        def is_enough(eased: float) -> bool:
            chance = planned_chance(self.forecast, with_main_limit(criterion, eased), plan)
            return chance >= criterion.confidence

        if not limits or not is_enough(limits[-1]):
            return None
        return with_main_limit(criterion, limits[bisect_left(limits, True, key=is_enough)]), plan

    def time_to_fix(self, given: Proposal) -> Proposal | None:
        """Move to a date that leaves time for fixing, and meets the conditions after release."""
        (criterion, plan), data = given, self.forecast.data
        dates = candidate_dates(self.forecast, plan)
        soonest = release_time(data, plan) + (_FEWEST_ROWS_TO_FIX - 0.5) * typical_row_length(data)
        if not (dates > soonest).any():
            return None
        later = criterion, replace(plan, release=float(dates[dates > soonest][0]))
        if limits_open_defects(criterion) or is_ready(self.forecast, *later):
            return later
        return self.other_date(later)

    def with_fixing(self, change: Change, given: Proposal) -> Proposal | None:
        """Make `change` for the conditions after release, and then add fixing for the open ones."""
        criterion, plan = given
        if not limits_open_defects(criterion):
            return None
        alone = without_open_conditions(criterion)
        if alone is None:
            first = change(given) if change == self.time_to_fix else None
            return first and self.more_fixing(first)
        for share in _RISK_SHARES:
            stricter = replace(alone, confidence=1 - share * (1 - criterion.confidence))
            if first := change((stricter, plan)):
                eased = with_main_limit(criterion, main_limit(first[0]) or 0)
                if both := self.more_fixing((eased, first[1])):
                    return self._least_change(change, given, both)
        return None

    def _least_change(self, change: Change, given: Proposal, both: Proposal) -> Proposal:
        """Make `change` again at the pace of fixing in `both`, where less of it may be enough."""
        if change == self.time_to_fix:
            return both
        criterion, plan = given
        return change((criterion, replace(plan, fix_pace=both[1].fix_pace))) or both
