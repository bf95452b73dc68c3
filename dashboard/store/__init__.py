"""Projects that last: every version of their data, and their settings."""

from dashboard.store.project import (
    EARLIER,
    LONGEST_NAME,
    Conflict,
    DataVersion,
    Deleted,
    NotFound,
    Project,
    earlier_ids,
)
from dashboard.store.projects import ANY, Store, open_store

__all__ = [
    "ANY",
    "EARLIER",
    "LONGEST_NAME",
    "Conflict",
    "DataVersion",
    "Deleted",
    "NotFound",
    "Project",
    "Store",
    "earlier_ids",
    "open_store",
]
