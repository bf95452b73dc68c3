"""Faults that are found at a constant rate `b`, and counted after a random delay.

These are the convolutions of Kapur et al. 2011, Table 6.1 and section 6.6. They fit one series,
such as the faults removed. To fit the faults found and the fixes together, use `fit_fixes`.
"""

import numpy as np
from scipy import special

from srgm_core.data import Floats
from srgm_core.models.curves.curve import AS_IN_KAPUR, Curve
from srgm_core.models.parameters import Axis, Lag, Rate, Shape, from_zero, positive
from srgm_core.models.special import log_normal_between

# A lower rate would leave too few digits in the difference that gives the distribution function.
_DETECTION_RATE = Rate("b", from_zero(1e-5, 1e4))
# A delay is searched as the log of its share of the test.
_DELAY_AXIS = Axis(np.exp, (-4.0, -3.0, -2.0, -1.2, -0.4), -9.0, 3.0)


def _log_survival(delay_over: Floats, delay_not_over: Floats, log_waiting: Floats) -> Floats:
    """Return the log survival function of a delay followed by an exponential wait.

    The arguments are the probabilities of the three states at time t. The order of the two stages
    does not change their sum's distribution.
    """
    found = np.maximum(delay_over - np.exp(log_waiting), 0)
    return np.where(
        found < 0.5, np.log1p(-found), np.logaddexp(np.log(delay_not_over), log_waiting)
    )


def _log_waiting_after_gamma(t: Floats, b: Floats, mean: Floats, k: Floats) -> Floats:
    """Return log ∫ g(x)·exp(−b·(t − x)) dx from 0 to t, for a gamma density g."""
    x, z, k = np.broadcast_arrays(k * t / mean, (k / mean - b) * t, k)
    # The book's form needs z > 0, and underflows when z is far below k. Kummer's function does not.
    log_ratio, small = np.empty(z.shape), z < k
    series = special.hyp1f1(1, k[small] + 1, z[small])
    log_ratio[small] = np.log(series) - special.gammaln(k[small] + 1)
    shape, far = k[~small], z[~small]
    log_ratio[~small] = np.log(special.gammainc(shape, far)) + far - shape * np.log(far)
    return k * np.log(x) - x + log_ratio


def _log_waiting_after_normal(t: Floats, b: Floats, mu: Floats, sigma: Floats) -> Floats:
    """Return log ∫ g(x)·exp(−b·(t − x)) dx from 0 to t, for a normal density g."""
    centre = mu + b * sigma**2
    log_tilt = b * (mu - t) + (b * sigma) ** 2 / 2
    log_waiting = log_tilt + log_normal_between(-centre / sigma, (t - centre) / sigma)
    return np.fmax(log_waiting, -np.inf)


GAMMA_DELAY = Curve(
    key="gamma-delay",
    name="Exponential detection, gamma delay",
    credit=f"Xie and others, {AS_IN_KAPUR}",
    suits="Counts of fixes, where each fix takes several steps.",
    formula="a·(F ⊗ G)(t), F exponential with rate b, G gamma with this mean and shape k",
    parameters=(_DETECTION_RATE, Lag("mean", _DELAY_AXIS), Shape("k", positive(0.1, 100))),
    log_survival=lambda t, b, mean, k: _log_survival(
        special.gammainc(k, k * t / mean),
        special.gammaincc(k, k * t / mean),
        _log_waiting_after_gamma(t, b, mean, k),
    ),
    multimodal=True,
    log_density=lambda t, b, mean, k: np.log(b) + _log_waiting_after_gamma(t, b, mean, k),
)

# As in the book, the share of the normal distribution that lies below 0 is never counted.
NORMAL_DELAY = Curve(
    key="normal-delay",
    name="Exponential detection, normal delay",
    credit=f"Xie and others, {AS_IN_KAPUR}",
    suits="Counts of fixes, where each fix takes about the same time.",
    formula="a·(F ⊗ G)(t), F exponential with rate b, G = Φ((t − mu) / sigma) − Φ(−mu / sigma)",
    parameters=(_DETECTION_RATE, Lag("mu", _DELAY_AXIS), Lag("sigma", _DELAY_AXIS)),
    log_survival=lambda t, b, mu, sigma: _log_survival(
        np.exp(log_normal_between(-mu / sigma, (t - mu) / sigma)),
        special.ndtr((mu - t) / sigma) + special.ndtr(-mu / sigma),
        _log_waiting_after_normal(t, b, mu, sigma),
    ),
    ceiling=lambda b, mu, sigma: special.ndtr(mu / sigma),
    multimodal=True,
    log_density=lambda t, b, mu, sigma: np.log(b) + _log_waiting_after_normal(t, b, mu, sigma),
)

DELAYED_CURVES = (GAMMA_DELAY, NORMAL_DELAY)
