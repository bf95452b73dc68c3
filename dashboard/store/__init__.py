"""Projects that last: every version of their data, and their settings."""

from dashboard.store.project import Conflict, DataVersion, NotFound, Project
from dashboard.store.projects import ANY, Store, open_store

__all__ = ["ANY", "Conflict", "DataVersion", "NotFound", "Project", "Store", "open_store"]
