"""The pages, in the order of the navigation."""

from dashboard.pages import change_points, estimate, models, planning, projects, readiness, upload

PAGES = (
    projects.PAGE,
    readiness.PAGE,
    upload.PAGE,
    models.PAGE,
    change_points.PAGE,
    planning.PAGE,
)
UNLISTED = (estimate.PAGE,)
"""Reached by links, not from the navigation."""
