"""The Readiness page."""

from dashboard.components.page import Page

PAGE = Page(slug="readiness", title="Readiness", icon="readiness")
