"""Turn the files that people have into `FailureData`."""

from srgm_core.reading.account import Reading
from srgm_core.reading.options import Options
from srgm_core.reading.pipeline import examine, read

__all__ = ["Options", "Reading", "examine", "read"]
