"""The defects of a feature that has yet to land.

A feature of size s is taken to be a copy of the product at s times its scale: after any amount of
testing, it has shown s times the defects that the product had shown after that amount.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from srgm_core.data import FailureData, Floats
from srgm_core.diagnostics import testing_in


def feature_defects(
    data: FailureData, further: Callable[[Floats], Floats], features: Iterable[tuple[Floats, float]]
) -> Floats | float:
    """Return the defects that features are expected to show, with draws along a last axis.

    `features` holds the testing that each has had, and its size. `further` gives each draw's
    defects in the product after an amount of further testing.
    """
    total: Floats | float = 0.0
    for testing, size in features:
        amounts, found = _found_by_testing(data)
        beyond = further(np.maximum(testing - amounts[-1], 0))
        total = total + size * (np.interp(testing, amounts, found)[..., None] + beyond)
    return total


@lru_cache(maxsize=32)
def _found_by_testing(data: FailureData) -> tuple[Floats, Floats]:
    """Return amounts of testing from 0 to all so far, and the smoothed defects found by each.

    The rate is made to fall throughout, by isotonic regression. A slow start came from setting
    the test up, and a team that is already testing will not repeat it.
    """
    from scipy.optimize import isotonic_regression

    counted = data.as_counts()
    testing = testing_in(counted)
    tested = np.flatnonzero(testing)
    # Defects logged in a row with no testing belong to the testing before it.
    found = np.diff(np.r_[0, counted.cumulative[tested[1:] - 1], counted.total])
    widths = testing[tested]
    rates = isotonic_regression(found / widths, weights=widths, increasing=False).x
    return np.r_[0, np.cumsum(widths)], np.r_[0, np.cumsum(rates * widths)]
