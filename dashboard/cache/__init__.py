"""Results kept on disk, for every worker to share. Losing them only costs time."""

from dashboard.cache.checked_cache import CheckedCache
from dashboard.cache.decorator import cached

__all__ = ["CheckedCache", "cached"]
