"""Whether failures are slowing, for each unit of testing."""

from typing import Literal

import numpy as np
from scipy.special import ndtr

from srgm_core.data import FailureData
from srgm_core.diagnostics.trends import laplace_of_counts
from srgm_core.forecasting.history import History
from srgm_core.forecasting.silence import sudden_silence

Trend = Literal["slowing", "steady", "rising", "unknown"]

FEWEST_PERIODS = 3
CLEAR = 2.0
"""A trend of this many standard deviations is called real."""
_HINT = 1.3


def trend_of(data: FailureData) -> Trend:
    """A sudden silence at the end is no evidence of slowing."""
    history = History.of(data, sudden_silence(data))
    if len(history.counts) < FEWEST_PERIODS or not history.counts.any():
        return "unknown"
    if _laplace_factor(history, 0.5) > CLEAR:
        return "rising"
    if evidence_of_slowing(history) > CLEAR:
        return "slowing"
    return "rising" if _laplace_factor(history, 1) > CLEAR else "steady"


def hints_at_slowing(data: FailureData) -> bool:
    """Enough of a fall for the eye to see, whether or not it is real."""
    return evidence_of_slowing(History.of(data, sudden_silence(data))) > _HINT


def evidence_of_slowing(history: History) -> float:
    """In standard deviations. Later stretches count too, since many tests start slowly."""
    return -min(_laplace_factor(history, share) for share in (1, 0.75, 0.5, 0.33))


def flatness(history: History) -> float:
    """From 0 to 1: how surely the counts are only noise about one constant rate.

    It is von Neumann's test: in pure noise, neighbours differ as much as any two counts do.
    """
    due = history.counts.sum() * history.widths
    residuals = (history.counts - due) / np.sqrt(due + 1e-9)
    likeness = 1 - np.sum(np.diff(residuals) ** 2) / (2 * np.sum(residuals**2) + 1e-9)
    return float(ndtr(1 - likeness * np.sqrt(len(due))))


def _laplace_factor(history: History, share: float) -> float:
    """Over the latest `share` of the testing, allowing for bursts. Below 0 means slowing."""
    rows = int(np.sum(history.ages < share + 1e-9))
    if rows < FEWEST_PERIODS:
        return 0.0
    ends = np.cumsum(history.widths[-rows:])
    return float(laplace_of_counts(ends, history.counts[-rows:])[-1]) / history.dispersion**0.5
