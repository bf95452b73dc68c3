"""The ways to meet the conditions when the plan as it stands does not."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from srgm_core.data import Floats, InputError, check_kind, number
from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import (
    can_be_judged,
    chance_of_ready,
    check_arguments,
    first_ready,
    is_ready,
    ready_dates,
)
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import first_reaching, typical_row_length
from srgm_core.planning.obstacles import Obstacles
from srgm_core.planning.plan import MOST_PACE, Plan, candidate_dates, release_time

ChoiceKind = Literal[
    "date",
    "testers",
    "fixing",
    "accept",
    "testers-and-fixing",
    "accept-and-fixing",
    "date-and-fixing",
]

# With no team size, paces rise by 5% of the present one, as in `pace_needed`.
_PACE_STEP = 0.05
# A date further off than a year is no choice that a manager could act on.
_LONGEST_DELAY_DAYS = 366
# Far above any real limit on defects.
_MOST_DEFECTS = 10**7
# Every number of two significant digits that a rate or an MTBF could sensibly be.
_ROUND_NUMBERS = [float(f"{digits}e{power}") for power in range(-9, 9) for digits in range(10, 100)]

# When two changes are paired, the shares of the allowed risk that are tried for the first one.
_RISK_SHARES = (0.5, 0.1)
# When a date is paired with fixing, it leaves at least this many rows to fix in.
_FEWEST_ROWS_TO_FIX = 4

Proposal = tuple[Criterion, Plan]
Change = Callable[[Proposal], Proposal | None]


@dataclass(frozen=True, kw_only=True)
class ReleaseChoice:
    """One way to meet the conditions, or the reason why it cannot work. See `release_choices`.

    Attributes
    ----------
    kind
        "date" moves the release, "testers" adds testing, "fixing" adds fixing, and "accept" eases
        the limit after release. Each of those can be paired with fixing, as in "accept-and-fixing".
    criterion, plan
        The criterion and the plan with this choice made. Unchanged if it cannot work.
    chance
        Of meeting that criterion under that plan.
    reason
        A sentence that says why it cannot work. None if it works.
    """

    kind: ChoiceKind
    criterion: Criterion
    plan: Plan
    chance: float
    reason: str | None = None

    @property
    def works(self) -> bool:
        """Whether `assess` finds the release ready with this choice made."""
        return self.reason is None


def release_choices(
    forecast: Forecast,
    criterion: Criterion,
    plan: Plan | None = None,
    *,
    testers: float | None = None,
    fixers: float | None = None,
) -> tuple[ReleaseChoice, ...]:
    """Find the smallest change of each kind that would meet the conditions.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    criterion
        What "ready" means, and the confidence required.
    plan
        The plan as it stands. By default, a release now.
    testers, fixers
        How many people test, and how many fix, at the present pace. Above 0. With these, paces
        rise by whole people, and otherwise in steps of 0.05.

    Returns
    -------
    tuple of ReleaseChoice
        Moving the date and adding testers are always listed. Adding fixing is listed if there is a
        condition on open defects, and accepting more if there is a limit after release. Pairs are
        listed where they work and no single change keeps the date. The tuple is empty if the plan
        is ready, if there is too little data to tell, or if the release has shipped.

    Raises
    ------
    InputError
        If an argument is of the wrong kind or out of range, or the data cannot support a condition.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> forecast, criterion = srgm.forecast(data), srgm.Criterion(defects=10, period=4)
    >>> choices = srgm.release_choices(forecast, criterion, srgm.Plan(release=15), testers=4)
    >>> [choice.kind for choice in choices if choice.works]
    ['date', 'testers', 'accept']
    >>> {srgm.assess(forecast, choice.criterion, choice.plan).state for choice in choices}
    {'ready'}
    """
    check_arguments(forecast, criterion, plan)
    check_kind(criterion, Criterion, "criterion", "Criterion(defects=5, period=4)")
    search = _Search(forecast, _pace_step(testers, "testers"), _pace_step(fixers, "fixers"))
    plan = plan or Plan()
    given = criterion, plan
    if _has_shipped(forecast) or search.is_ready(given) or not can_be_judged(forecast):
        return ()
    obstacles = Obstacles.of(forecast, criterion, plan)

    def choice(kind: ChoiceKind, proposal: Proposal | None, reason: str) -> ReleaseChoice:
        works = proposal is not None and search.is_ready(proposal)
        made = proposal if proposal and works else given
        return ReleaseChoice(
            kind=kind,
            criterion=made[0],
            plan=made[1],
            chance=search.chance(made),
            reason=None if works else reason,
        )

    choices = [
        choice("date", search.other_date(given), obstacles.to_waiting()),
        choice("testers", search.more_testing(given), obstacles.to_testing()),
    ]
    if limits_open_defects(criterion):
        choices.append(choice("fixing", search.more_fixing(given), obstacles.to_fixing()))
    if main_limit(criterion) is not None:
        choices.append(choice("accept", search.easier_limit(given), obstacles.to_accepting()))
    if any(each.works for each in choices[1:]):
        return tuple(choices)
    changes: dict[ChoiceKind, Change] = {
        "testers-and-fixing": search.more_testing,
        "accept-and-fixing": search.easier_limit,
    }
    if not choices[0].works:
        changes["date-and-fixing"] = search.time_to_fix
    pairs = (choice(kind, search.with_fixing(first, given), "") for kind, first in changes.items())
    return (*choices, *(pair for pair in pairs if pair.works))


def _has_shipped(forecast: Forecast) -> bool:
    """Return whether the release is already out, so that there is nothing left to plan."""
    data = forecast.data
    return data.released is not None and data.released <= data.end


def responds_to_testing(forecast: Forecast) -> bool:
    """Return whether more testing is expected to leave fewer defects for after the release."""
    return forecast.expects_growth and forecast.process == "test-phase"


def limits_open_defects(criterion: Criterion) -> bool:
    """Return whether any condition is on the defects open at the release."""
    return criterion.open_defects is not None or bool(criterion.open_severities)


def without_open_conditions(criterion: Criterion) -> Criterion | None:
    """Return only the conditions on the time after release, or None if there are none."""
    if main_limit(criterion) is None and not criterion.severities:
        return None
    return replace(criterion, open_defects=None, open_severities=())


def main_limit(criterion: Criterion) -> float | None:
    """Return the limit that "accept" eases: `defects`, or else `rate`, or else `mtbf`."""
    return criterion.defects if criterion.defects is not None else criterion.rate or criterion.mtbf


def with_main_limit(criterion: Criterion, limit: float) -> Criterion:
    """Return `criterion` with another `main_limit`. One that has none comes back as it is."""
    if criterion.defects is not None:
        return replace(criterion, defects=round(limit))
    if criterion.rate is not None:
        return replace(criterion, rate=limit)
    return criterion if criterion.mtbf is None else replace(criterion, mtbf=limit)


@dataclass(frozen=True)
class _Search:
    """Each method looks for the smallest change of one kind, and gives None if there is none."""

    forecast: Forecast
    testing_step: float
    fixing_step: float

    def chance(self, proposal: Proposal) -> float:
        criterion, plan = proposal
        release = release_time(self.forecast.data, plan)
        return float(chance_of_ready(self.forecast, criterion, plan, release))

    def is_ready(self, proposal: Proposal) -> bool:
        return is_ready(self.forecast, *proposal)

    def other_date(self, given: Proposal) -> Proposal | None:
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
        criterion, plan = given
        if not responds_to_testing(self.forecast):
            return None
        return self._lowest_pace(
            plan.pace, self.testing_step, lambda pace: (criterion, replace(plan, pace=pace))
        )

    def more_fixing(self, given: Proposal) -> Proposal | None:
        criterion, plan = given
        return self._lowest_pace(
            plan.fix_pace, self.fixing_step, lambda pace: (criterion, replace(plan, fix_pace=pace))
        )

    def easier_limit(self, given: Proposal) -> Proposal | None:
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
            return self.chance((with_main_limit(criterion, eased), plan)) >= criterion.confidence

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
        if limits_open_defects(criterion) or self.is_ready(later):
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
                    return both
        return None

    def _lowest_pace(
        self, present: float, step: float, propose: Callable[[float], Proposal]
    ) -> Proposal | None:
        steps = np.arange(1, math.floor((MOST_PACE - present) / step + 1e-9) + 1)
        if not steps.size:
            return None

        def chances(some: Floats) -> Floats:
            return np.array([self.chance(propose(pace)) for pace in some.tolist()])

        paces = np.round(present + step * steps.astype(float), 6)
        confidence = propose(present)[0].confidence
        [pace] = first_reaching(paces, chances, [confidence])
        return None if pace is None else propose(pace)


def _pace_step(people: float | None, name: str) -> float:
    """Return the share of the present pace that one more person adds."""
    if people is None:
        return _PACE_STEP
    if not 0 < number(people, name) < math.inf:
        raise InputError(f"`{name}` is {people:g}. Give a number above 0.")
    return 1 / people
