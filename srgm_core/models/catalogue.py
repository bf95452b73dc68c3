"""The one list of named models. It drives fitting, the pages, the command and the tests."""

from collections.abc import Mapping
from types import MappingProxyType

from srgm_core.data import InputError
from srgm_core.models import finite, growing
from srgm_core.models.curve import Curve
from srgm_core.models.gaps import GAP_MODELS

CATALOGUE: Mapping[str, Curve] = MappingProxyType(
    {
        curve.key: curve
        for module in (finite, growing)
        for curve in vars(module).values()
        if isinstance(curve, Curve)
    }
)
"""Every curve defined in `finite` and `growing`, by key."""


def curve_for(model: str | Curve) -> Curve:
    if isinstance(model, Curve):
        return model
    if isinstance(model, str) and model in GAP_MODELS:
        raise InputError(
            f'"{model}" models the gaps between failures, and a curve is needed here. '
            'Choose one such as "goel-okumoto".'
        )
    if not isinstance(model, str) or model not in CATALOGUE:
        known = ", ".join([*CATALOGUE, *GAP_MODELS])
        raise InputError(f'There is no model "{model}". Choose from: {known}.')
    return CATALOGUE[model]
