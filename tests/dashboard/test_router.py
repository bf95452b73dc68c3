from collections import Counter

import pytest

from dashboard.app import create_app
from dashboard.components.feedback import guarded
from dashboard.components.page import View
from dashboard.pages import PAGES
from dashboard.store import open_store
from srgm_core import InputError
from srgm_core.data.samples import SAMPLES


@pytest.mark.parametrize("page", [p for p in PAGES if not p.without_project], ids=lambda p: p.title)
def test_a_page_with_no_project_says_what_to_do(tab, page):
    tab.open(f"/{page.slug}")
    assert "Upload a file" in tab.text()


@pytest.mark.parametrize("address", ["/nowhere", "/a/b/c", "/projects/x/nowhere"])
def test_a_wrong_address_says_so(tab, address):
    tab.open(address)
    assert "There is no such page" in tab.text()


def test_a_missing_project_says_so(tab):
    tab.open("/projects/gone/models")
    assert "This project is not here" in tab.text()


def test_a_project_opens_on_readiness(tab):
    project = open_store().create("Release 4", SAMPLES["xie_current"].data)
    tab.open(f"/projects/{project.id}")
    assert tab.props["page-title"]["data"] == "Readiness · Release 4"
    assert "234 defects up to week 28" in tab.text()


@pytest.mark.parametrize(
    ("search", "value"),
    [("?t=7", 7), ("", 5), ("?t=", 5), ("?t=soon", 5), ("?t=nan", 5), ("?t=1e99", 9), ("?t=-3", 1)],
)
def test_a_mistyped_address_falls_back_or_is_kept_in_range(search, value):
    assert View.at(None, search).number("t", 5, 1, 9) == value


def test_a_failing_section_shows_advice_but_never_its_internals(caplog):
    def fail(error):
        raise error

    assert "Add a week." in str(guarded(fail, InputError("Add a week.")))
    shown = str(guarded(fail, KeyError("secret")))
    assert "Something went wrong" in shown
    assert "secret" not in shown
    assert "secret" in caplog.text


def test_no_callback_hides_another():
    """Dash names a callback with no output after its inputs, and keeps only one of each name."""
    callbacks = create_app(local=True).server.test_client().get("/_dash-dependencies").json
    names = Counter(callback["output"] for callback in callbacks)
    assert [c["inputs"] for c in callbacks if names[c["output"]] > 1] == []
