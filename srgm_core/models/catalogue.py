"""The one list of named models. It drives fitting, the pages, the command and the tests."""

from collections.abc import Mapping
from types import MappingProxyType

from srgm_core.data import InputError
from srgm_core.models import finite, growing
from srgm_core.models.curve import Curve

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
    if not isinstance(model, str) or model not in CATALOGUE:
        raise InputError(f'There is no model "{model}". Choose from: {", ".join(CATALOGUE)}.')
    return CATALOGUE[model]
