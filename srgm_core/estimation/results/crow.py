"""Crow's exact confidence bounds for the MTBF of the power-law process (the Duane model)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

# Points of the midpoint rule that averages over a gamma distribution. They give four digits.
_QUADRATURE_POINTS = 4000


def instantaneous_factors(
    failures: int, level: float, ends_at_failure: bool
) -> tuple[float, float]:
    """Return the factors that turn the estimated MTBF at the end of the test into its two bounds.

    They differ between a test that ends at a failure and one that ends at a set time. Both depend
    only on the number of failures, which must be 2 or more.
    """
    n, tail = failures, (1 - level) / 2
    if ends_at_failure:
        # n² times the estimate over the truth is the product of gamma variables of shapes n, n − 1.
        others = special.gammaincinv(
            n - 1, (np.arange(_QUADRATURE_POINTS) + 0.5) / _QUADRATURE_POINTS
        )

        def above(product: float) -> float:
            return float(special.gammaincc(n, product / others).mean())

        return n * n / _root_of(above, tail, n), n * n / _root_of(above, 1 - tail, n)

    # Given the sum of ln(end / time), the count j has a probability in proportion to
    # zʲ/(j!·(j − 1)!), where z is n² times the estimate over the truth.
    counts = np.arange(1, 4 * n + 200)
    log_factorials = special.gammaln(counts + 1) + special.gammaln(counts)

    def at_most(count: int) -> Callable[[float], float]:
        return lambda z: float(special.softmax(counts * math.log(z) - log_factorials)[:count].sum())

    return n * n / _root_of(at_most(n), tail, n), n * n / _root_of(at_most(n - 1), 1 - tail, n)


def cumulative_factors(failures: int, level: float, ends_at_failure: bool) -> tuple[float, float]:
    """Return the same factors for the cumulative MTBF, from the exact bounds on a Poisson mean."""
    tail = (1 - level) / 2
    most = special.gammainccinv(failures + (not ends_at_failure), tail)
    return float(failures / most), float(failures / special.gammaincinv(failures, tail))


def _root_of(falling: Callable[[float], float], target: float, n: int) -> float:
    """Return where `falling` equals `target`, by bisection on a log scale around n²."""
    low, high = 2 * math.log(n) - 40, 2 * math.log(n) + 10
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(math.exp(middle)) > target else (low, middle)
    return math.exp(high)
