"""The ways to meet the conditions when the plan as it stands does not."""

from dataclasses import dataclass
from typing import Literal

from srgm_core.data import positive
from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import (
    can_be_judged,
    check_arguments,
    is_ready,
    planned_chance,
)
from srgm_core.planning.choice_search import Change, ChoiceSearch, Proposal
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.limits import limits_open_defects, main_limit
from srgm_core.planning.obstacles import Obstacles
from srgm_core.planning.paces import PACE_STEP
from srgm_core.planning.plan import Plan

ChoiceKind = Literal[
    "date",
    "testers",
    "fixing",
    "accept",
    "testers-and-fixing",
    "accept-and-fixing",
    "date-and-fixing",
]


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
    plan = Plan() if plan is None else plan
    check_arguments(forecast, criterion, plan)
    search = ChoiceSearch(forecast, _pace_step(testers, "testers"), _pace_step(fixers, "fixers"))
    given = criterion, plan
    if _has_shipped(forecast) or is_ready(forecast, *given) or not can_be_judged(forecast):
        return ()
    obstacles = Obstacles.of(forecast, criterion, plan)

    def choice(kind: ChoiceKind, proposal: Proposal | None, reason: str) -> ReleaseChoice:
        works = proposal is not None and is_ready(forecast, *proposal)
        made = proposal if proposal and works else given
        return ReleaseChoice(
            kind=kind,
            criterion=made[0],
            plan=made[1],
            chance=planned_chance(forecast, *made),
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


def _pace_step(people: float | None, name: str) -> float:
    """Return the share of the present pace that one more person adds."""
    return PACE_STEP if people is None else 1 / positive(people, name)
