"""How well one fit matches the data that it was fitted to."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from srgm_core.data import Floats, InputError, Ints
from srgm_core.estimation import BaseFit, Fit, GapFit, pearson_of


@dataclass(frozen=True)
class GoodnessOfFit:
    """The result of `goodness_of_fit`. A value is NaN where there are too few rows for it.

    An error is the fitted running total less the observed one. n is the number of rows, and k the
    number of fitted parameters.

    Attributes
    ----------
    aic, aicc, bic : float
        Akaike's criterion, its small-sample form, and the Bayesian criterion. Lower is better.
    mse : float
        The sum of squared errors over n - k.
    r_squared : float
        The share of the running total's variance that the curve explains.
    bias, variation, rmspe : float
        The mean of the errors, their standard deviation, and the root of the two squared.
    chi_square, chi_square_p : float
        Pearson's statistic and its p-value. Bursts make the p-value small, as does a wrong curve.
    ks, ks_p : float
        The Kolmogorov–Smirnov distance between the observed and fitted shares of the failures, and
        its p-value. That allows for bursts, and errs high because the curve was fitted.
    """

    aic: float
    aicc: float
    bic: float
    mse: float
    r_squared: float
    bias: float
    variation: float
    rmspe: float
    chi_square: float
    chi_square_p: float
    ks: float
    ks_p: float


@np.errstate(all="ignore")
def goodness_of_fit(fit: Fit | GapFit) -> GoodnessOfFit:
    """Work out the usual criteria and tests of how well a fit matches its own data.

    Parameters
    ----------
    fit
        The result of `fit`, or one of the results of `fit_all`.

    Returns
    -------
    GoodnessOfFit

    Raises
    ------
    InputError
        If `fit` is not a fit.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> fit = srgm.fit(srgm.FailureData.from_counts([14, 10, 9, 7]), "constant")
    >>> round(goodness_of_fit(fit).chi_square, 1)
    2.6
    """
    if not isinstance(fit, BaseFit):
        raise InputError("This is not a fit. Pass `fit(data)`, or one of those from `fit_all`.")
    data, rows, k = fit.data, len(fit.data), fit.parameter_count
    errors = fit.mean(data.time) - data.cumulative
    bias, variation = float(errors.mean()), float(errors.std(ddof=1)) if rows > 1 else math.nan
    spread = float(data.cumulative.var() * rows)
    pearson, distance = pearson_of(fit), _ks_distance(fit)
    return GoodnessOfFit(
        aic=fit.aic,
        aicc=fit.aic + _ratio(2 * k * (k + 1), rows - k - 1),
        bic=k * math.log(rows) - 2 * fit.loglik,
        mse=_ratio(fit.sse, rows - k),
        r_squared=1 - _ratio(fit.sse, spread),
        bias=bias,
        variation=variation,
        rmspe=math.hypot(bias, variation),
        chi_square=pearson.chi_square,
        chi_square_p=(
            float(special.chdtrc(pearson.degrees_of_freedom, pearson.chi_square))
            if pearson.degrees_of_freedom > 0
            else math.nan
        ),
        ks=distance,
        ks_p=kolmogorov_p(distance, data.total / fit.dispersion),
    )


def residuals(fit: Fit) -> tuple[Floats, Floats]:
    """Return the intervals' ends, and their deviance residuals scaled by the dispersion."""
    counted = fit.data.as_counts()
    expected = np.maximum(np.diff(fit.mean(counted.time), prepend=0), 1e-12)
    return counted.time, deviance_residuals(counted.failures, expected) / math.sqrt(fit.dispersion)


def deviance_residuals(counts: Ints, expected: Floats) -> Floats:
    """Return the signed root of each count's Poisson deviance."""
    log_terms = special.xlogy(counts, counts / np.maximum(expected, 1e-300))
    return np.sign(counts - expected) * np.sqrt(np.abs(2 * (log_terms - counts + expected)))


def kolmogorov_p(distance: float, size: float) -> float:
    """Return the p-value of a Kolmogorov distance, with Stephens's small-sample correction."""
    root = np.sqrt(size)
    return float(special.kolmogorov(distance * (root + 0.12 + 0.11 / root)))


def _ks_distance(fit: BaseFit) -> float:
    """Return the largest gap between the observed and the fitted share of the failures."""
    data = fit.data
    ahead = fit.mean(data.time) / fit.mean(data.end) - data.cumulative / data.total
    just_before = ahead + 1 / data.total if data.kind == "times" else ahead
    return float(np.maximum(-ahead, just_before).max())


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else math.nan
