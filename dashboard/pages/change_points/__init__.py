"""The Change points page."""

from dashboard.components.page import Page

PAGE = Page(slug="change-points", title="Change points", icon="change", short_title="Changes")
