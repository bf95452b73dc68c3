"""The Projects page: a welcome or the list of projects, and samples to try."""

from dash import html

from dashboard.components.blocks import stack
from dashboard.components.page import Page
from dashboard.pages.projects import deleted, listing, manage, samples, starting
from dashboard.store import open_store


def _home() -> html.Div:
    store = open_store()
    projects, gone = store.projects(), store.deleted()
    return stack(
        deleted.undo_offer(gone),
        listing.section(projects) if projects else starting.welcome(),
        samples.section(),
        starting.before_testing(),
        deleted.section(gone),
        manage.dialog(),
    )


PAGE = Page(slug="", title="Projects", icon="projects", without_project=_home)
