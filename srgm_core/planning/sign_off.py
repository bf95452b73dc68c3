"""When the verdict will turn to "ready", as data comes in.

Each draw is one future, with its own weekly counts. On each coming date, the verdict in that
future will rest on the counts seen by then. A logistic regression across the draws estimates the
chance that it will state, which avoids forecasting every future again. This is least-squares Monte
Carlo, as used for the value of information.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, ndtr

from srgm_core.data import Floats
from srgm_core.forecasting import DRAWS, Forecast, has_calendar_time, week_length
from srgm_core.models import draw_counts
from srgm_core.planning.chances import after_release_chances, open_chances
from srgm_core.planning.conditions import OpenDefects
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import horizon, typical_row_length, working_dates
from srgm_core.planning.plan import Plan, release_time

# No date is given more than a year ahead, where the data has calendar time.
_MOST_WEEKS = 52
# With more dates than this, the later ones are thinned.
_MOST_DATES = 40
# The counts seen are summarised by sums with these half-lives, in rows.
_HALF_LIVES = np.array([1.0, 3.0, 12.0])
_NEWTON_STEPS = 7
# Keeps the regression finite when the counts separate the draws completely.
_RIDGE = 0.05
# Each new forecast allows afresh for a rebound, so it states lower log odds than today's draws
# imply, by about this much. Chosen on replays of every second public series.
_LOG_ODDS_OFFSET = {"test-phase": 0.35, "release-cycle": 0.1, "continuous": 0.0}


@dataclass(frozen=True, eq=False)
class SignOff:
    """For each of `dates`, from now on, the chance that the verdict has been "ready" by then."""

    dates: Floats
    chances: Floats
    last: float
    """The last date that may be given."""

    def date(self, level: float) -> float | None:
        """Return the first date at which the chance reaches `level`, if there is one."""
        reached = self.dates[(self.chances >= level) & (self.dates <= self.last)]
        return float(reached[0]) if len(reached) else None

    def chance_by(self, t: float) -> float:
        """Return the chance of sign-off by time `t`."""
        return float(np.interp(t, self.dates, self.chances))


def simulate_sign_off(forecast: Forecast, criterion: Criterion, plan: Plan) -> SignOff:
    """Simulate the first date on which a release that day would be judged "ready"."""
    data = forecast.data
    last = horizon(data)
    if has_calendar_time(data):
        last = min(last, data.end + _MOST_WEEKS * week_length(data))
    dates = working_dates(forecast, last)
    if len(dates) > _MOST_DATES:
        dates = dates[np.unique(np.geomspace(1, len(dates), _MOST_DATES).round().astype(int)) - 1]
    last, dates = float(dates[-1]), np.union1d(dates, release_time(data, plan))
    stated, needed = _stated_chances(forecast, criterion, plan, dates), criterion.confidence
    if forecast.model is None and stated[0, 0] < needed:
        needed = expit(logit(needed) + _LOG_ODDS_OFFSET[forecast.process])
    is_ready = stated >= needed
    is_ready &= _are_few_open(forecast, criterion, plan, dates)
    return SignOff(dates, np.maximum.accumulate(is_ready).mean(axis=1), last)


def _stated_chances(forecast: Forecast, criterion: Criterion, plan: Plan, dates: Floats) -> Floats:
    """Return the chance that the verdict will state on each date (rows), in each draw."""
    chances = _for_all_draws(after_release_chances(forecast, criterion, plan, dates))
    stated = np.repeat(chances.mean(axis=1, keepdims=True), DRAWS, axis=1)
    # Today's counts are the same in every draw, and so is today's verdict.
    varying = np.flatnonzero(np.ptp(chances[1:], axis=1) > 1e-3) + 1
    if len(varying):
        expected = _for_all_draws(forecast.expected(dates, pace=plan.pace))
        means = np.maximum(np.diff(expected, axis=0, prepend=0), 0)
        counts = draw_counts(means, seed=0, dispersion=forecast.dispersion)
        ages = (dates[varying, None] - dates) / typical_row_length(forecast.data)
        weights = (ages >= 0)[:, None] * 0.5 ** (np.abs(ages)[:, None] / _HALF_LIVES[:, None])
        log_odds = _fitted_log_odds(np.log1p(weights @ counts), chances[varying])
        today = logit(stated[varying])
        stated[varying] = expit(today + (1 - forecast._shrinkage) * (log_odds - today))
    return stated


def _fitted_log_odds(predictors: Floats, chances: Floats) -> Floats:
    """Regress `chances` (date, draw) on `predictors` (date, predictor, draw), for each date."""
    centred = predictors - predictors.mean(axis=-1, keepdims=True)
    design = np.concatenate([np.ones_like(centred[:, :1]), centred], axis=1)
    ridge = _RIDGE * np.eye(design.shape[1])
    coefficients = np.zeros((*design.shape[:2], 1))
    fitted = np.full((len(design), 1, DRAWS), 0.5)
    for _ in range(_NEWTON_STEPS):
        gradient = design @ (chances[:, None] - fitted).mT - ridge @ coefficients
        information = (design * (fitted * (1 - fitted))) @ design.mT + ridge
        coefficients += np.linalg.solve(information, gradient)
        fitted = expit(coefficients.mT @ design)
    return (coefficients.mT @ design)[:, 0]


def _are_few_open(
    forecast: Forecast, criterion: Criterion, plan: Plan, dates: Floats
) -> np.ndarray:
    """Simulate whether the open defects are within their limits on each date, in each draw.

    On the day that is a fact, so it needs no confidence. Neighbouring dates are alike for about as
    long as the open defects take to turn over, which a Gaussian copula reproduces.
    """
    chances = _for_all_draws(open_chances(forecast, criterion, plan, dates))
    limits = [each for each in criterion.conditions if isinstance(each, OpenDefects)]
    moving = [each for each in limits if each.can_forecast(forecast.data)]
    if not moving:
        return chances > 0.5
    delay = min(each.turnover_time(forecast) for each in moving) / max(plan.fix_pace, 1e-9)
    scores = np.random.default_rng(0).standard_normal((len(dates), DRAWS))
    for row, kept in enumerate(0.5 ** (np.diff(dates) / max(delay, 1e-9)), start=1):
        scores[row] = kept * scores[row - 1] + np.sqrt(1 - kept**2) * scores[row]
    return ndtr(scores) < chances


def _for_all_draws(values: Floats) -> Floats:
    """Repeat the columns up to `DRAWS`, because a pinned model has fewer draws."""
    return values[:, np.arange(DRAWS) % values.shape[1]]
