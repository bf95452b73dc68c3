"""The Projects page."""

from dashboard.components.page import Page

PAGE = Page(slug="", title="Projects", icon="projects")
