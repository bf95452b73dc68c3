"""Results kept on disk, for every worker to share. Losing them only costs time."""

from dashboard.cache.decorator import cached

__all__ = ["cached"]
