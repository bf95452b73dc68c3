"""Finding change points, testing them, and saying how large they are."""

from srgm_core.diagnostics.changes.events import EventEffect, event_effect
from srgm_core.diagnostics.changes.finding import ChangePoints, find_change_points
from srgm_core.diagnostics.changes.sizes import Change

__all__ = ["Change", "ChangePoints", "EventEffect", "event_effect", "find_change_points"]
