"""Special functions, in forms that stay precise in both tails where the textbook forms do not.

Several switch to a series near 0. Each switch lies about where the series becomes the more precise.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from srgm_core.data import Floats

LOG_HALF = -math.log(2)
LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2

# Two rates whose difference times t is below this are too close to subtract, so a series is used.
_CLOSE_RATES = 0.01
# Gauss-Legendre nodes and weights on [-1, 1]. This many give `erlang_3_lag` eight digits.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# exp(-x) is negligible beyond this x.
_NEGLIGIBLE_EXPONENT = 40.0


def log_diff_exp(first: Floats, second: Floats) -> Floats:
    """Return log |exp(first) - exp(second)|."""
    return np.maximum(first, second) + np.log(-np.expm1(-np.abs(first - second)))


def log_complement(log_p: Floats) -> Floats:
    """Return log(1 - p), given log p."""
    return np.where(log_p > LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def log_normal_between(low: Floats, high: Floats) -> Floats:
    """Return log(Φ(high) - Φ(low)) for the standard normal distribution."""
    side = np.where(low > 0, -1.0, 1.0)
    return np.fmax(
        log_diff_exp(special.log_ndtr(side * low), special.log_ndtr(side * high)), -np.inf
    )


def log_gamma_survival(x: Floats, k: Floats | float) -> Floats:
    """Return the log survival function of the gamma distribution with shape `k` and rate 1."""
    below = special.gammainc(k, x)
    result = np.asarray(np.log1p(-below))
    far = below > 0.99999
    if far.any():
        shapes, points = np.broadcast_arrays(k, x)
        result[far] = np.log(special.gammaincc(shapes[far], points[far]))
    return result


def log_erlang_survival(x: Floats, stages: int) -> Floats:
    """Return `log_gamma_survival` for a shape of 2 or 3 `stages`. This is much faster."""
    if stages == 2:
        return np.where(x < 1e-3, x * x * (x * (1 / 3 - x / 4) - 0.5), np.log1p(x) - x)
    series = x * x * x * (x * (1 / 8 - x * (1 / 20 - x * x / 112)) - 1 / 6)
    return np.where(x < 2e-2, series, np.log1p(x + x * x / 2) - x)


def erlang_cdf_integral(x: Floats, stages: int) -> Floats:
    """Return the integral from 0 to `x` of the Erlang distribution function with rate 1."""
    return x * special.gammainc(stages, x) - stages * special.gammainc(stages + 1, x)


def log_everett_survival(z: Floats, k: Floats) -> Floats:
    """Return log ∫₀¹ exp(-z·xᵏ) dx."""
    z, order = np.broadcast_arrays(z, 1 / k)
    # The integral is exp(-z) plus this excess, which has one stable form on each side.
    excess = np.empty(z.shape)
    near = z < order / 2
    x, n = z[near], order[near]
    excess[near] = x * np.exp(-x) / (n + 1) * special.hyp1f1(1, n + 2, x)
    x, n = z[~near], order[~near]
    excess[~near] = np.exp(
        special.gammaln(n + 1) - n * np.log(x) + np.log(special.gammainc(n + 1, x))
    )
    return np.where(z < 1, np.log1p(np.expm1(-z) + excess), np.log(np.exp(-z) + excess))


def exponential_lag(x: Floats) -> Floats:
    """Return m(x), where m′ = x - m and m(0) = 0. That is x - (1 - exp(-x)).

    It is the number found by time x, if faults arrive at rate 1 and each is found at rate 1.
    """
    return np.where(x < 1e-3, x * x * (0.5 - x * (1 / 6 - x / 24)), x + np.expm1(-x))


def delayed_lag(x: Floats) -> Floats:
    """Return m(x), where m′ = h·(x - m), m(0) = 0, and h is the two-stage Erlang hazard."""
    # Beyond 600, Ei(y) is near overflow and its asymptotic series takes over.
    y = np.minimum(1 + x, 600)
    scaled = y * np.exp(-y) * (special.expi(y) - special.expi(1.0))
    scaled = np.where(x < 599, scaled, 1 + (1 + (2 + 6 / (1 + x)) / (1 + x)) / (1 + x))
    series = x * x * x * (1 / 3 - x * (1 / 4 - x * (2 / 15 - x * 7 / 72)))
    return np.where(x < 5e-3, series, x - scaled)


def erlang_3_lag(x: Floats) -> Floats:
    """Return m(x), where m′ = h·(x - m), m(0) = 0, and h is the three-stage Erlang hazard.

    That is the integral of 1 - S(x)/S(u) over the arrival times u, which is done by quadrature.
    """
    now = np.asarray(x)[..., None]
    recent = np.minimum(now, _NEGLIGIBLE_EXPONENT)
    arrivals = now - recent * (1 + _NODES) / 2
    found = -np.expm1(log_erlang_survival(now, 3) - log_erlang_survival(arrivals, 3))
    return (now - recent)[..., 0] + (recent * found) @ _WEIGHTS / 2


def exponential_difference(t: Floats, first: Floats, second: Floats) -> Floats:
    """Return (exp(-first·t) - exp(-second·t)) / (second - first), or its limit at equal rates."""
    apart = np.abs(second - first) + 1e-100
    return np.exp(-np.minimum(first, second) * t) * np.expm1(-apart * t) / -apart


def convolved_exponentials(t: Floats, *rates: Any) -> Floats:
    """Return the convolution of exp(-rate·t) over two or more rates, which may be equal."""
    return _divided_difference(t, list(np.sort(np.broadcast_arrays(*rates), axis=0)))


def _divided_difference(t: Floats, rates: list[Floats]) -> Floats:
    """Return `convolved_exponentials` for rates in rising order, by recursion."""
    if (n := len(rates)) == 2:
        return exponential_difference(t, *rates)
    mean, spread = sum(rates) / n, rates[-1] - rates[0]
    bend = sum((rate - mean) ** 2 for rate in rates) / (2 * n * (n + 1))
    series = t ** (n - 1) / math.factorial(n - 1) * np.exp(-mean * t) * (1 + bend * t * t)
    difference = (_divided_difference(t, rates[:-1]) - _divided_difference(t, rates[1:])) / spread
    return np.where(spread * t < _CLOSE_RATES, series, difference)
