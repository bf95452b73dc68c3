"""What each release date costs from now on, and the best of them."""

from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from srgm_core.data import Floats, check_kind, non_negative
from srgm_core.forecasting import Forecast
from srgm_core.planning.chances import check_arguments, first_ready, ready_dates
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.plan import Plan, candidate_dates
from srgm_core.planning.planned_defects import expected_after_release

Binding = Literal["cost", "criterion", "over-budget", "out-of-reach", "no-growth"]


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What fixes, testing and delay cost, in any one currency. All values are 0 or more.

    Parameters
    ----------
    fix_in_test
        The cost of fixing one defect that is found before the release.
    fix_in_field
        The cost of fixing one that is found after it.
    testing
        The cost of one unit of the data's time spent testing at the present pace.
    support
        How long after the release fixes are paid for, in the data's unit of time.
    delay
        The cost of each unit of time by which the release is later than `due`.
    due
        The promised release, in the data's time. None means now.
    budget
        The most that may be spent from now on, on all of the above. None means no limit.

    Raises
    ------
    InputError
        If a value is not a number of 0 or more.
    """

    fix_in_test: float
    fix_in_field: float
    testing: float
    support: float
    delay: float = 0.0
    due: float | None = None
    budget: float | None = None

    def __post_init__(self) -> None:
        for name in (entry.name for entry in fields(self)):
            value = getattr(self, name)
            if value is not None or name not in ("due", "budget"):
                non_negative(value, name)


@dataclass(frozen=True, eq=False, kw_only=True)
class CostCurve:
    """The expected cost from now on of a release on each of `dates`, by its parts."""

    dates: Floats
    testing: Floats
    test_fixes: Floats
    field_fixes: Floats
    delay: Floats

    @property
    def total(self) -> Floats:
        """The sum of the parts."""
        return self.testing + self.test_fixes + self.field_fixes + self.delay


@dataclass(frozen=True, kw_only=True)
class BestRelease:
    """The result of `best_release`. Dates are in the data's time, and None where there is none.

    Attributes
    ----------
    binding
        What decides the date. "cost": the cheapest date also meets the criterion. "criterion": the
        criterion forces a dearer date. "over-budget": every date that meets it costs too much.
        "out-of-reach": no date meets it. "no-growth": none does, and defects are not slowing.
    date, cost
        The cheapest date that meets the criterion, even if it is over the budget, and its cost.
    cheapest_date, cheapest_cost
        The cheapest date of all, and its cost. None if cost is still falling at the last date
        that was looked at.
    """

    binding: Binding
    date: float | None = None
    cost: float | None = None
    cheapest_date: float | None = None
    cheapest_cost: float | None = None


def cost_curve(forecast: Forecast, costs: Costs, plan: Plan, dates: ArrayLike) -> CostCurve:
    """Return the expected cost of a release on each of `dates`, at the plan's pace and use."""
    times = np.asarray(dates, dtype=float)
    average = forecast._average
    in_test = average.expected(times, pace=plan.pace)[..., 0]
    in_field = expected_after_release(average, plan, times, costs.support)[..., 0]
    return CostCurve(
        dates=times,
        testing=costs.testing * forecast._testing_by(times, plan.pace),
        test_fixes=costs.fix_in_test * in_test,
        field_fixes=costs.fix_in_field * in_field,
        delay=costs.delay * np.maximum(times - max(costs.due or 0, forecast.data.end), 0),
    )


def best_release(
    forecast: Forecast, criterion: Criterion, costs: Costs, plan: Plan | None = None
) -> BestRelease:
    """Find the cheapest release date that meets the criterion, or why there is none.

    Parameters
    ----------
    forecast
        The result of `forecast`.
    criterion
        What "ready" means, and the confidence required.
    costs
        What fixes, testing and delay cost, and the budget.
    plan
        Gives the paces and the use in the field. Its release date is one of those tried.

    Returns
    -------
    BestRelease
        The date, its expected cost from now on, and what decides it.

    Raises
    ------
    InputError
        If an argument is of the wrong kind, or the data cannot support a condition.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    >>> costs = srgm.Costs(fix_in_test=500, fix_in_field=5000, testing=50_000, support=26)
    >>> best = srgm.best_release(srgm.forecast(data), srgm.Criterion(defects=12, period=4), costs)
    >>> best.binding, best.cheapest_date
    ('criterion', 12.0)
    """
    plan = Plan() if plan is None else plan
    check_arguments(forecast, criterion, plan)
    check_kind(costs, Costs, "costs", "Costs(...)")
    dates = candidate_dates(forecast, plan)
    [first] = ready_dates(forecast, criterion, plan, [criterion.confidence])
    if not forecast.expects_growth:
        if first is None:
            return BestRelease(binding="no-growth")
        # With no growth in sight, any saving from a longer wait would be an artefact.
        dates = dates[dates <= first]
    total = cost_curve(forecast, costs, plan, dates).total
    cheapest = int(total.argmin())
    has_minimum = cheapest < len(dates) - 1 or not forecast.expects_growth
    by_cost_alone = BestRelease(
        binding="out-of-reach",
        cheapest_date=float(dates[cheapest]) if has_minimum else None,
        cheapest_cost=float(total[cheapest]) if has_minimum else None,
    )
    if first is None:
        return by_cost_alone
    # Open defects can pile up again, so a date after the first ready one need not be ready too.
    by_cost = dates[np.argsort(total, kind="stable")]
    ready = first_ready(forecast, criterion, plan, by_cost[by_cost >= first])
    best = int(np.searchsorted(dates, ready or first))
    binding: Binding = "cost" if best == cheapest else "criterion"
    if costs.budget is not None and total[best] > costs.budget:
        binding = "over-budget"
    return replace(by_cost_alone, binding=binding, date=float(dates[best]), cost=float(total[best]))
