"""How fast open defects will be fixed, learned from the counts found and fixed.

A defect of age a is fixed at the hazard

    speed × (1 + a / age_scale) ** -decline

A decline of 0 gives exponential delays. Real trackers have a decline near 1 or above it: young
defects are fixed quickly, old ones seldom, and above 1 some never are. The posterior of speed and
decline is worked out on a grid, with recent weeks weighing most. Each draw then gets a lasting
shift in speed, and random bursts of work.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import exprel, ndtri, softmax

from srgm_core.data import FailureData, Floats, frozen
from srgm_core.forecasting.random_numbers import lattice
from srgm_core.forecasting.state_space.history import week_length

FIX_DRAWS = 250
"""The number of draws of the hazard. Each is paired with several of a forecast's draws."""
# The grid of the posterior. A decline below 0 is a hazard that grows with age.
_DECLINES = np.array([-1.0, -0.5, 0.0, 0.3, 0.6, 0.8, 1.0, 1.2, 1.4, 1.7, 2.0, 2.5])
# Speeds are per week. They run from almost no fixing to fixing on the day.
_SPEEDS = np.geomspace(0.003, 50, 112)
# The last half year is kept week by week. Each older bin is this much longer than the next.
_WEEKLY_BINS = 26
_BIN_GROWTH = 1.3
# A shorter test is split into this many bins, each standing for a week.
_FEWEST_BINS = 6
# The open defects are grouped by age, each group about twice as old as the last.
_AGE_GROUP_RATIO = 2.0
# Enough for a speed to reproduce a bin's fixes to well under one defect.
_NEWTON_STEPS = 6
# The chance of a fix stays this far from 0 and 1, so that one odd week rules no hazard out.
_LEAST_CHANCE = 1e-4
# A judgement: the half-life, in weeks, that is used once the speed of fixing has changed.
_SHORT_HALF_LIFE = 2.0
# It is used if its errors are under this share of the usual half-life's. At a steady speed the two
# have about the same errors.
_CLEARLY_BETTER = 0.5
# One severity borrows the evidence of this many fixes from all defects. A judgement: no public
# series has fixes by severity.
_BORROWED_FIXES = 5
# The waits, up to a quarter of a year, among which the turnover time is looked for.
_TURNOVER_WEEKS = np.r_[0, np.geomspace(0.05, 13, 16)]


@dataclass(frozen=True)
class FixHazardConstants:
    """Chosen on public issue trackers by `python -m benchmarks accuracy.backlog`."""

    age_scale: float = 0.5
    """The age, in weeks, beyond which the hazard falls as a power of age."""
    decline_mean: float = 1.2
    """The mean of the normal prior on the decline."""
    decline_sd: float = 0.5
    """Its standard deviation."""
    half_life: float = 13.0
    """The half-life of a week's weight in the likelihood, in weeks."""
    shift_sd: float = 0.15
    """The standard deviation of the lasting shift in log speed."""
    burst_variance: float = 0.2
    """The prior mean of the variance of a week's work, as a share of its squared mean."""


# A weak prior on log speed, centred on a delay of about two weeks.
_LOG_SPEED_MEAN = np.log(0.5)
_LOG_SPEED_SD = 2.0
# The prior on `burst_variance` weighs as much as this many weeks with four fixes each.
_BURST_PRIOR_WEIGHT = 4 * 4.0**2


@dataclass(frozen=True, eq=False)
class FixHazard:
    """Draws of the hazard of being fixed. Arrays have the draws along their last axis.

    Times given to the methods are working time, in the data's unit.
    """

    week: float
    """The length of a week in the data's unit. The other fields are in weeks."""
    age_scale: float
    speed: Floats
    decline: Floats
    burst_variance: float
    burst_scores: Floats
    """Standard normal scores: how far each draw's coming work is above the usual."""
    open_ages: Floats
    """The mean age of each group of the defects open today (rows)."""
    open_shares: Floats
    """Each group's share of them."""

    def old_survival(self, wait: Floats, fix_pace: float = 1.0) -> Floats:
        """Return the chance that a defect open today stays so, by wait, age group and draw."""
        weeks = wait[..., None, None] / self.week
        exposure = self._hazard_by(self.open_ages + weeks) - self._hazard_by(self.open_ages)
        return np.exp(-fix_pace * self._mean_speed(weeks) * exposure)

    def new_survival(self, ages: Floats, fix_pace: float = 1.0) -> Floats:
        """Return the share still open of new defects between each pair of `ages`, by draw."""
        weeks = ages[..., None] / self.week
        hazard = fix_pace * self._mean_speed(weeks) * self._hazard_by(weeks)
        youngest = hazard[..., :-1, :]
        return np.exp(-youngest) * exprel(youngest - hazard[..., 1:, :])

    def median_delays(self) -> Floats:
        """Return each draw's median time to fix. It is infinite if most are never fixed."""
        hazard, power = np.log(2) / (self.speed * self.age_scale), 1 - self.decline + 1e-9
        with np.errstate(divide="ignore", over="ignore"):
            log_age = np.log1p(np.maximum(power * hazard, -1)) / power
            return self.week * self.age_scale * np.expm1(log_age)

    def turnover_time(self) -> float:
        """Return the median further wait of the open defects that will be fixed within a quarter.

        The open count stays alike for about this long. With exponential delays it is the median
        delay. On real trackers it is longer, because the defects left open are the slow ones.
        """
        waits = self.week * _TURNOVER_WEEKS
        fixed = 1 - (self.open_shares * self.old_survival(waits)).sum(axis=1).mean(axis=-1)
        return float(np.interp(fixed[-1] / 2, fixed, waits))

    def _hazard_by(self, age: Floats) -> Floats:
        return _cumulative_hazard(age, self.decline, self.age_scale)

    def _mean_speed(self, weeks: Floats) -> Floats:
        """Return the speed averaged over some weeks: log-normal, and steadier the longer."""
        variance = np.log1p(self.burst_variance / np.maximum(weeks, 1))
        return self.speed * np.exp(np.sqrt(variance) * self.burst_scores - variance / 2)


@lru_cache(maxsize=16)
def fit_fix_hazard(
    data: FailureData, whole: FailureData | None = None, constants: FixHazardConstants | None = None
) -> FixHazard:
    """Draw from the posterior of the hazard of being fixed. `data` must record fixes.

    If `data` is one severity or component, `whole` holds all defects and serves as its prior.
    """
    constants = constants or FixHazardConstants()
    likelihood = _likelihood(data, constants)
    log_posterior = _log_prior(constants) + likelihood.loglik
    burst_variance = likelihood.burst_variance
    if whole is not None:
        others = _likelihood(whole, constants)
        log_posterior += others.loglik * min(_BORROWED_FIXES / max(others.fixes, 1), 1)
        burst_variance = others.burst_variance
    cumulative = np.cumsum(softmax(log_posterior.ravel()))
    cells = np.minimum(np.searchsorted(cumulative, lattice(11, FIX_DRAWS)), len(cumulative) - 1)
    decline, speed = np.unravel_index(cells, log_posterior.shape)
    ages, shares = _age_groups(likelihood.ages, likelihood.still_open)
    return FixHazard(
        week=likelihood.week,
        age_scale=constants.age_scale,
        speed=frozen(_SPEEDS[speed] * np.exp(constants.shift_sd * ndtri(lattice(13, FIX_DRAWS)))),
        decline=frozen(_DECLINES[decline]),
        burst_variance=burst_variance,
        burst_scores=frozen(ndtri(lattice(17, FIX_DRAWS))),
        open_ages=frozen(ages[:, decline]),
        open_shares=frozen(shares[:, decline]),
    )


@dataclass(frozen=True, eq=False)
class _Likelihood:
    """The likelihood of the hazard on the grid, and the ages of the defects that are open."""

    week: float
    loglik: Floats
    """For each decline (rows) and speed, weighted by recency and allowing for bursts."""
    fixes: float
    """The number of independent fixes that the likelihood is worth."""
    burst_variance: float
    ages: Floats
    """The age today of the defects found in each bin, in weeks."""
    still_open: Floats
    """How many of them are open today, under each decline (rows)."""


@lru_cache(maxsize=16)
def _likelihood(data: FailureData, constants: FixHazardConstants) -> _Likelihood:
    """Follow each bin's defects through the later bins, and score the fixes as binomial counts."""
    week, edges, found, fixed = _weekly_bins(data)
    widths, middles = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    still_open = np.zeros((len(_DECLINES), len(found)))
    due = np.zeros((len(found), len(_DECLINES), len(_SPEEDS)))
    at_risk = np.zeros(len(found))
    for now in range(len(found)):
        still_open[:, now] = found[now]
        cohorts = still_open[:, : now + 1]
        exposures = _exposures(edges[now : now + 2], middles[:now], constants.age_scale)
        at_risk[now] = cohorts[0].sum()
        fixed[now] = min(fixed[now], at_risk[now])
        survival = _survival(_SPEEDS[:, None, None] * exposures)
        due[now] = ((1 - survival) * cohorts).sum(axis=-1).T
        cohorts *= _survival_given(cohorts, exposures, at_risk[now] - fixed[now])
    chances = np.clip(due / np.maximum(at_risk, 1)[:, None, None], _LEAST_CHANCE, 1 - _LEAST_CHANCE)
    logliks = fixed[:, None, None] * np.log(chances)
    logliks += (at_risk - fixed)[:, None, None] * np.log1p(-chances)
    ages = edges[-1] - middles
    weights = 0.5 ** (ages / _half_life(logliks, due, fixed, ages, constants))
    loglik = np.tensordot(weights, logliks, 1)

    # Bursts are what the best-fitting hazard leaves unexplained, beyond binomial scatter.
    best = chances.reshape(len(found), -1)[:, (loglik + _log_prior(constants)).argmax()]
    binomial = at_risk * best * (1 - best)
    excess = weights @ ((fixed - at_risk * best) ** 2 - binomial)
    leverage = weights @ ((at_risk * (1 - best) * np.log1p(-best)) ** 2 / widths)
    prior_excess = _BURST_PRIOR_WEIGHT * constants.burst_variance
    burst_variance = max(float((excess + prior_excess) / (leverage + _BURST_PRIOR_WEIGHT)), 0)
    dispersion = 1 + burst_variance * leverage / max(weights @ binomial, 1)
    fixes = float(weights @ fixed / dispersion)
    return _Likelihood(week, loglik / dispersion, fixes, burst_variance, ages, still_open)


def _half_life(
    logliks: Floats, due: Floats, fixed: Floats, ages: Floats, constants: FixHazardConstants
) -> float:
    """Return the usual half-life, or a short one if the speed of fixing has clearly changed.

    It has changed if the short half-life would have predicted each recent week's fixes, from the
    weeks before it, far better. That follows a drive to fix, or a halt, but not one bulk close.
    """

    def error(half_life: float) -> float:
        posterior, predicted = np.zeros(logliks.shape[1:]), np.zeros(len(ages))
        for now, kept in enumerate(0.5 ** (-np.diff(ages) / half_life), start=1):
            posterior = kept * (posterior + logliks[now - 1])
            predicted[now] = due[now].flat[(posterior + prior).argmax()]
        # Square roots even out the counts' variance, which is then 1/4 from chance alone.
        squares = (np.sqrt(predicted) - np.sqrt(fixed)) ** 2 + 0.25
        return float(0.5 ** (ages[1:] / _SHORT_HALF_LIFE) @ squares[1:])

    prior = _log_prior(constants)
    has_changed = error(_SHORT_HALF_LIFE) < _CLEARLY_BETTER * error(constants.half_life)
    return _SHORT_HALF_LIFE if has_changed else constants.half_life


def _weekly_bins(data: FailureData) -> tuple[float, Floats, Floats, Floats]:
    """Return the length of a week, the bins' edges in weeks, and the defects found and fixed."""
    assert data.fixed is not None
    week = min(week_length(data), data.end / _FEWEST_BINS)
    older = np.log(max(data.end / week / _WEEKLY_BINS, 1)) / np.log(_BIN_GROWTH)
    ages = np.r_[np.arange(_WEEKLY_BINS), _WEEKLY_BINS * _BIN_GROWTH ** np.arange(older)]
    # The small addition keeps rounding from moving a row into the next bin.
    rows = np.unique(np.searchsorted(data.time, data.end - (ages - 1e-6) * week)) - 1
    rows = rows[rows >= 0]
    found, fixed = (np.cumsum(each, dtype=float)[rows] for each in (data.failures, data.fixed))
    edges = np.r_[0, data.time[rows]] / week
    return week, edges, np.diff(found, prepend=0), np.diff(fixed, prepend=0)


def _cumulative_hazard(age: Floats, decline: Floats, age_scale: float) -> Floats:
    """Return the hazard at speed 1, integrated from age 0."""
    log_age = np.log1p(age / age_scale)
    return age_scale * log_age * exprel((1 - decline) * log_age)


def _exposures(bin_edges: Floats, found_at: Floats, age_scale: float) -> Floats:
    """Return the hazard at speed 1 within one bin, for each decline (rows) and cohort.

    The cohorts are those `found_at` earlier times, and last those found within the bin. For that
    one it is twice the hazard of a defect found in the middle of the bin: see `_survival`.
    """
    start, end = bin_edges

    def by(age: Floats) -> Floats:
        return _cumulative_hazard(age, _DECLINES[:, None], age_scale)

    earlier = by(end - found_at) - by(start - found_at)
    return np.hstack([earlier, 2 * by(np.array([end - start]) / 2)])


def _survival(hazards: Floats) -> Floats:
    """Return the share of each cohort that stays open. The last arrives evenly through the bin."""
    survival = np.exp(-hazards)
    survival[..., -1] = exprel(-hazards[..., -1])
    return survival


def _survival_given(cohorts: Floats, exposures: Floats, left: float) -> Floats:
    """Return each cohort's survival at the speed that leaves exactly `left` defects open."""
    if left < 0.5:
        return np.zeros_like(cohorts)
    speed, slopes = np.zeros((len(cohorts), 1)), exposures.copy()
    slopes[:, -1] /= 2
    for _ in range(_NEWTON_STEPS):
        staying = cohorts * _survival(speed * exposures)
        total = staying.sum(axis=1, keepdims=True)
        speed += np.log(total / left) * total / (staying * slopes).sum(axis=1, keepdims=True)
    survival = _survival(speed * exposures)
    return survival * left / (cohorts * survival).sum(axis=1, keepdims=True)


def _log_prior(constants: FixHazardConstants) -> Floats:
    decline = (_DECLINES - constants.decline_mean) / constants.decline_sd
    speed = (np.log(_SPEEDS) - _LOG_SPEED_MEAN) / _LOG_SPEED_SD
    return (np.log(np.gradient(_DECLINES)) - decline**2 / 2)[:, None] - speed**2 / 2


def _age_groups(ages: Floats, still_open: Floats) -> tuple[Floats, Floats]:
    """Return the mean age and the share of each group of cohorts (rows), for each decline."""
    group = np.floor(np.log1p(ages) / np.log(_AGE_GROUP_RATIO))
    members = group == np.unique(group)[:, None]
    # If the counts leave nothing open but today's statuses do, every bin is as likely.
    counts = still_open.T + 1e-9
    totals = members @ counts
    return members @ (counts * ages[:, None]) / totals, totals / totals.sum(axis=0)
