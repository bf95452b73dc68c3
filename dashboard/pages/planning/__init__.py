"""The Release planning page."""

from dashboard.components.page import Page

PAGE = Page(slug="planning", title="Release planning", icon="planning", short_title="Planning")
