"""The Upload page."""

from dashboard.components.page import Page

PAGE = Page(slug="upload", title="Upload", icon="upload")
