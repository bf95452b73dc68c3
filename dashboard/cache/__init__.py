"""Results kept on disk, for every worker to share. Losing them only costs time."""

from dashboard.cache.decorator import cached
from dashboard.cache.shelf import Shelf

__all__ = ["Shelf", "cached"]
