"""Software reliability growth models.

The names in `__all__` are the public interface. The subpackages are internal and may change.
"""

from srgm_core.data import FailureData, InputError
from srgm_core.estimation import Fit, fit, fit_all
from srgm_core.reading import read

__version__ = "0.1.0"

__all__ = [
    "FailureData",
    "Fit",
    "InputError",
    "fit",
    "fit_all",
    "read",
]
