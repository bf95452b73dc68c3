"""`allocate`, which splits the remaining testing over the components of a product."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

import numpy as np

from srgm_core.data import (
    FailureData,
    Floats,
    InputError,
    by_name,
    check_kind,
    non_negative,
    number,
)
from srgm_core.diagnostics import records_effort
from srgm_core.estimation import Fit
from srgm_core.forecasting import UNLABELLED, Forecast, forecast_by, labelled_counts
from srgm_core.models import present_pace
from srgm_core.planning.budget_split import Loss, best_split, least_budget, total_loss
from srgm_core.planning.dates import horizon
from srgm_core.planning.plan import MOST_PACE, Plan
from srgm_core.planning.planned_defects import expected_after_release

COMPONENT = "component"
# No budget is looked for beyond this many times the testing that fitted components have had.
_MOST_TIMES_SPENT = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class Allocation:
    """A split of testing over components: the result of `allocate`.

    Effort is in the data's unit of effort or, without one, in its time at the present pace.

    Attributes
    ----------
    budget
        The effort that is split. Infinite if no budget meets the target; nothing is then split.
    weighted_left
        The expected faults left after the best split, each times its component's weight.
    weighted_left_as_now
        The same if the budget were split as the testing so far has been.
    """

    budget: float
    weighted_left: float
    weighted_left_as_now: float
    _effort: dict[str, float]
    _left: dict[str, float]

    @property
    def effort(self) -> Mapping[str, float]:
        """The effort that each component gets, by its name."""
        return MappingProxyType(self._effort)

    @property
    def left(self) -> Mapping[str, float]:
        """The faults that each component is expected to have left, without weights."""
        return MappingProxyType(self._left)


def allocate(
    source: Forecast | Mapping[str, Fit],
    *,
    budget: float | None = None,
    target: float | None = None,
    weights: Mapping[str, float] | None = None,
    shares: Mapping[str, float] | None = None,
    period: float | None = None,
    plan: Plan | None = None,
) -> Allocation:
    """Split testing over components so as to leave the fewest weighted faults.

    Parameters
    ----------
    source
        A forecast of data that has components, or a fit for each component by its name. With fits,
        the faults "left" are all that each has not found. With a forecast, they are those found in
        `period`.
    budget
        The effort to split, 0 or more: in the data's unit of effort, or in its time if it has none.
    target
        In place of `budget`: the weighted faults to leave on average, with the least effort.
    weights
        What one fault counts for, by component. 0 or more, and 1 where it is not given.
    shares
        For a forecast: how the testing so far was divided, by component, in any unit. Equal by
        default.
    period
        For a forecast, which needs it: the time after release in which faults are counted.
    plan
        For a forecast: gives the use in the field.

    Returns
    -------
    Allocation

    Raises
    ------
    InputError
        If an argument is missing, of the wrong kind or out of range; if a fit has no total; or if
        the forecast's defects are not slowing.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> split = srgm.allocate(srgm.forecast(srgm.sample()), budget=1000, period=26)
    >>> round(sum(split.effort.values())), split.weighted_left <= split.weighted_left_as_now
    (1000, True)
    """
    if (budget is None) == (target is None):
        raise InputError(
            "Exactly one of `budget` and `target` is needed. Give either a `budget` to split, or a "
            "`target` of faults left."
        )
    for name, amount in (("budget", budget), ("target", target)):
        if amount is not None:
            non_negative(amount, name)
    if isinstance(source, Forecast):
        if period is None:
            raise InputError("A forecast has no total. Give the `period` after release to count.")
        check_kind(plan, Plan | None, "plan", "Plan(field_use=2)")
        faults_left, past_shares, most = _from_forecast(
            source, shares, non_negative(period, "period"), plan or Plan()
        )
    elif shares is not None or period is not None or plan is not None:
        raise InputError("`shares`, `period` and `plan` apply to a forecast. Leave them out.")
    else:
        faults_left, past_shares, most = _from_fits(source)
    weighting = _in_order(weights, faults_left, "weight")
    losses = [_scaled(left, by) for left, by in zip(faults_left.values(), weighting, strict=True)]
    needed = least_budget(losses, target or 0.0, most) if budget is None else budget
    spent = needed if needed < math.inf else 0.0
    split = best_split(losses, spent)
    return Allocation(
        budget=float(needed),
        weighted_left=total_loss(losses, split),
        weighted_left_as_now=total_loss(losses, spent * past_shares),
        _effort=dict(zip(faults_left, split.tolist(), strict=True)),
        _left={
            name: float(faults_left[name](own))
            for name, own in zip(faults_left, split, strict=True)
        },
    )


def budget_per_time(data: FailureData) -> float:
    """Return the budget that one unit of time uses at the present pace."""
    return present_pace(data) if records_effort(data) else 1.0


def default_shares(data: FailureData) -> dict[str, float]:
    """Return equal shares of the testing. Failures with no component get one by their number."""
    counts = labelled_counts(data, COMPONENT)
    if UNLABELLED not in counts:
        return dict.fromkeys(counts, 1 / len(counts))
    rest = (int(counts[UNLABELLED].sum()) + 1) / (data.total + 2)
    return dict.fromkeys(counts, (1 - rest) / max(len(counts) - 1, 1)) | {UNLABELLED: rest}


def _from_forecast(
    whole: Forecast, shares: Mapping[str, float] | None, period: float, plan: Plan
) -> tuple[dict[str, Loss], Floats, float]:
    parts = forecast_by(whole, COMPONENT)
    if not whole.expects_growth:
        raise InputError(
            "Defects are not slowing yet, so more testing cannot be shown to leave fewer. "
            "Try again once they slow."
        )
    given = _in_order(default_shares(whole.data) if shares is None else shares, parts, "share")
    if not given.all() or (shares is not None and len(shares) < len(parts)):
        raise InputError("Every component has had some testing. Give each a share above 0.")
    past_shares, end, pace = given / given.sum(), whole.data.end, budget_per_time(whole.data)
    steady = replace(plan, pace=1.0)

    def left_in(part: Forecast, share: float) -> Loss:
        average = replace(part._average, _calendar=whole._calendar.without_days_off())

        def left(effort: Floats) -> Floats:
            # With no days off, one unit of time is one of testing at the present pace.
            return expected_after_release(average, steady, end + effort / share / pace, period)[
                ..., 0
            ]

        return left

    faults_left = {
        name: left_in(parts[name], share) for name, share in zip(parts, past_shares, strict=True)
    }
    return faults_left, past_shares, MOST_PACE * pace * (horizon(whole.data) - end)


def _from_fits(fits: Mapping[str, Fit]) -> tuple[dict[str, Loss], Floats, float]:
    if not (isinstance(fits, Mapping) and fits and all(isinstance(f, Fit) for f in fits.values())):
        raise InputError("`source` is of the wrong kind. Give a forecast, or fits by component.")
    for name, fit in fits.items():
        if not math.isfinite(fit.total):
            raise InputError(
                f'The fit of "{name}" has no total, so nothing says how many faults are left. '
                "Fit it another curve, or hold its rate with `fixed`."
            )
    if len({fit.clock.key == "time" for fit in fits.values()}) > 1:
        raise InputError("Some fits run on time and some on effort. Fit them all on one clock.")
    spent = np.array([fit.clock.reading(fit.data.end) for fit in fits.values()])

    def left_in(fit: Fit, reading: float) -> Loss:
        return lambda effort: np.maximum(fit.total - fit.mean_at(reading + effort), 0)

    faults_left = {name: left_in(fits[name], own) for name, own in zip(fits, spent, strict=True)}
    return faults_left, spent / spent.sum(), _MOST_TIMES_SPENT * float(spent.sum())


def _scaled(left: Loss, weight: float) -> Loss:
    return lambda effort: weight * left(effort)


def _in_order(given: Mapping[str, float] | None, names: Collection[str], what: str) -> Floats:
    values = by_name(given, f"{what}s", '{"Payments": 3}')
    for name, value in values.items():
        if name not in names:
            raise InputError(f'There is no component "{name}". Choose from: {", ".join(names)}.')
        if not 0 <= number(value, what) < math.inf:
            raise InputError(f'The {what} of "{name}" is {value:g}. Give a number of 0 or more.')
    return np.array([values.get(name, 1.0) for name in names], dtype=float)
