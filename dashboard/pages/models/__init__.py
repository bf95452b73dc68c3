"""The Models page."""

from dashboard.components.page import Page

PAGE = Page(slug="models", title="Models", icon="models")
