"""The saved projects: their data versions, settings, products and recorded verdicts."""

from dashboard.store.product_store import Store, open_store
from dashboard.store.project import (
    AWAITS_DATA,
    LONGEST_NAME,
    Conflict,
    DataVersion,
    DeletedProject,
    NotFound,
    Project,
    Release,
    Seen,
)
from dashboard.store.project_store import ANY

__all__ = [
    "ANY",
    "AWAITS_DATA",
    "LONGEST_NAME",
    "Conflict",
    "DataVersion",
    "DeletedProject",
    "NotFound",
    "Project",
    "Release",
    "Seen",
    "Store",
    "open_store",
]
