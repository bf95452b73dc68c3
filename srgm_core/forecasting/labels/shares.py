"""Each label's share of the defects to come.

The shares follow a multinomial logit that is linear in the testing done, which is exactly what
classes of fault with different exponential rates produce. Recent defects weigh more.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import softmax

from srgm_core.data import FailureData, Floats, InputError, Ints, frozen
from srgm_core.diagnostics import BinnedCounts, testing_in

UNLABELLED = "Unlabelled"

# A weak prior on each label's log odds: a label may well be a hundred times as rare as another.
_LEVEL_SD = 2.5
# A trend in the shares fades over as much testing again as has been done. A judgement.
_TREND_DURATION = 1.0
# Newton's method needs about ten steps.
_MOST_STEPS = 50


@dataclass(frozen=True)
class ShareConstants:
    """Chosen on public issue trackers by `python -m benchmarks accuracy.severities`."""

    half_life: float = 1.0
    """The half-life of a count's weight in the likelihood, as a share of the testing so far."""
    slope_sd: float = 0.2
    """The prior standard deviation of the change in a label's log odds over that testing."""
    shift_sd: float = 0.25
    """The standard deviation of a lasting shift in a label's log odds, from now on."""


@dataclass(frozen=True, eq=False)
class Shares:
    """The normal approximation to the posterior of each label's log odds and their trend."""

    mean: Floats
    """Each label's log odds today, and then the slope of each."""
    covariance_root: Floats
    shift_sd: float
    dispersion: float
    """How much more the labels' counts vary than if each defect drew its own label."""
    testing_so_far: float
    """In time at the present pace."""

    def ahead(self, testing: Floats, draws: int) -> Floats:
        """Return the shares by label, amount of further `testing` and draw."""
        labels = len(self.mean) // 2
        # NumPy keeps this generator's stream the same in every version. A forecast with a single
        # draw has no uncertainty, and gets the mean.
        normals = np.random.RandomState(1).standard_normal((3 * labels, draws)) * (draws > 1)
        level, slope = np.split(self.mean[:, None] + self.covariance_root @ normals[labels:], 2)
        level += self.shift_sd * normals[:labels]
        trend = -_TREND_DURATION * np.expm1(-testing / self.testing_so_far / _TREND_DURATION)
        log_odds = level[:, None] + slope[:, None] * trend[:, None]
        return softmax(log_odds.astype(np.float32), axis=0)


def labelled_counts(data: FailureData, grouping: str) -> dict[str, Ints]:
    """Return the defects in each row under each label, and those under none."""
    if not data.groups.get(grouping):
        known = " or ".join(f'"{name}"' for name in data.groups)
        cure = f"Choose {known}." if known else "Add a column that gives each defect's."
        raise InputError(f"This data records no {grouping}. {cure}")
    counts = dict(data.groups[grouping])
    rest = data.failures - sum(counts.values())
    if rest.any():
        counts[UNLABELLED] = frozen(counts.get(UNLABELLED, 0) + rest)
    return counts


@lru_cache(maxsize=8)
def shares_of(data: FailureData, grouping: str, constants: ShareConstants) -> Shares:
    """Learn the shares of a grouping's labels, in the order of `labelled_counts`."""
    counted = data.as_counts()
    testing = testing_in(counted)
    bins = [BinnedCounts.of(each, testing) for each in labelled_counts(counted, grouping).values()]
    counts = np.array([each.counts for each in bins]).T
    ages = 1 - bins[0].middles
    recency = 0.5 ** (ages / constants.half_life)
    dispersion = _dispersion(counts, _posterior(counts, ages, recency, constants.slope_sd)[2])
    mean, precision, _ = _posterior(counts, ages, recency / dispersion, constants.slope_sd)
    root = np.linalg.cholesky(np.linalg.inv(precision))
    return Shares(frozen(mean), frozen(root), constants.shift_sd, dispersion, float(testing.sum()))


def _posterior(
    counts: Floats, ages: Floats, weights: Floats, slope_sd: float
) -> tuple[Floats, Floats, Floats]:
    """Return the posterior's mode, its precision there, and each bin's shares at the mode."""
    labels, totals = counts.shape[1], weights * counts.sum(axis=1)
    design = np.stack([np.ones_like(ages), -ages], axis=1)
    prior = np.repeat([_LEVEL_SD**-2, slope_sd**-2], labels)
    mode = np.zeros(2 * labels)
    for _ in range(_MOST_STEPS):
        shares = softmax(design @ mode.reshape(2, labels), axis=1)
        residuals = weights[:, None] * counts - totals[:, None] * shares
        variance = shares[:, :, None] * (np.eye(labels) - shares[:, None])
        information = np.einsum(
            "t,ta,tb,tij->aibj", totals, design, design, variance, optimize=True
        )
        precision = information.reshape(2 * labels, -1) + np.diag(prior)
        step = np.linalg.solve(precision, (design.T @ residuals).ravel() - prior * mode)
        mode = mode + step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-4:
            break
    return mode, precision, shares


def _dispersion(counts: Floats, shares: Floats) -> float:
    """Return Pearson's statistic over its expected value, and at least 1."""
    totals = counts.sum(axis=1, keepdims=True)
    due = totals * shares
    # The floor keeps one defect under a rare label from passing for a burst.
    weights = 1 / np.maximum(due, 1)
    rows = np.count_nonzero(totals)
    expected = (weights * due * (1 - shares)).sum() * (rows - 2) / max(rows, 1)
    return max(float((weights * (counts - due) ** 2).sum() / expected), 1) if expected > 1 else 1.0
