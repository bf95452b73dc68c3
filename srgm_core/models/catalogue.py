"""The named models: every key that `fit` takes, and the curve that it stands for."""

import copyreg
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from srgm_core.data import InputError, check_choice, listed
from srgm_core.models.curves.curve import Curve
from srgm_core.models.curves.delayed import DELAYED_CURVES
from srgm_core.models.curves.domains import DOMAIN_CURVES, MALAIYA
from srgm_core.models.curves.finite import FINITE_CURVES
from srgm_core.models.curves.growing import GROWING_CURVES
from srgm_core.models.curves.variants import VARIANT_CURVES
from srgm_core.models.gaps import ALL_GAP_MODELS
from srgm_core.models.mixtures import MIXTURE_VARIANTS, MIXTURES
from srgm_core.models.modifiers.mixing import mixed

CATALOGUE: Mapping[str, Curve] = MappingProxyType(
    {curve.key: curve for curve in (*FINITE_CURVES, *GROWING_CURVES)}
)
"""The curves that `fit_all` compares by default, by key."""

_BY_KEY_ONLY = (*MIXTURE_VARIANTS, *DOMAIN_CURVES, MALAIYA, *VARIANT_CURVES, *DELAYED_CURVES)
_CURVES = {**CATALOGUE, **MIXTURES, **{curve.key: curve for curve in _BY_KEY_ONLY}}

MODEL_KEYS = (*_CURVES, *ALL_GAP_MODELS)
"""Every key that `fit` takes."""


def curve_for(model: str | Curve) -> Curve:
    """Return the curve with this key, or `model` if it is a curve. Raises InputError otherwise."""
    if isinstance(model, Curve):
        return model
    if isinstance(model, str) and model in ALL_GAP_MODELS:
        raise InputError(
            f'"{model}" models the gaps between failures, and a curve is needed here. '
            'Choose one such as "goel-okumoto".'
        )
    check_choice(model, MODEL_KEYS, "model")
    return _CURVES[model]


# A curve's formulas are lambdas, which cannot be pickled. So a composed curve is pickled as the
# call that built it, and a named curve as its key.
copyreg.pickle(Curve, lambda curve: curve.built_by or (curve_for, (curve.key,)))


def mixture(models: Iterable[str], *, shared: Iterable[str] = ()) -> Curve:
    """Build a model that is the sum of several curves, one for each class of fault.

    Parameters
    ----------
    models
        The keys of two to four curves that have a fixed stock of faults.
    shared
        The names of parameters that have one value in every class.

    Returns
    -------
    Curve
        A model to pass to `fit`. Its members are internal. Class 1 has the parameters `b1`… and a
        share `p1` of the faults. `p2` is class 2's share of the rest, and so on. Shared parameters
        keep their names.

    Raises
    ------
    InputError
        If a key or a shared name is unknown, there are too few or too many curves, a curve has no
        fixed stock of faults, or the curves measure a shared parameter in different units.

    Examples
    --------
    >>> import srgm_core as srgm
    >>> data = srgm.FailureData.from_counts([30, 22, 21, 22, 18, 14, 12, 7, 6, 4, 2, 2])
    >>> model = srgm.mixture(["goel-okumoto", "erlang-3"], shared=["b"])
    >>> list(srgm.fit(data, model).params)
    ['a', 'b', 'p1']
    """
    return mixed([curve_for(key) for key in listed(models)], map(str, listed(shared)))
