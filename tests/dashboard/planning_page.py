"""What tests do on Release planning, without the browser's part of it."""

from urllib.parse import parse_qsl

import srgm_core as srgm
from dashboard import wording
from dashboard.analysis.planning.what_if import SLIDER_NAMES
from dashboard.store import open_store
from srgm_core.data import SAMPLES
from tests.dashboard.tab import components

XIE = SAMPLES["xie_current"].data
DATED = SAMPLES["simulated"].data


def opened(tab, page, data=XIE, **settings):
    project = open_store().create("Atlas", data, settings=settings)
    tab.open(f"/projects/{project.id}/{page}")
    return project


def saved(project):
    return open_store().get(project.id)


def chance(data, criterion, plan=None):
    return wording.chance(srgm.assess(srgm.forecast(data), criterion, plan).chance)


def slide(tab, **values):
    """Move sliders and let them come to rest."""
    for name, value in values.items():
        tab.props[f"planning-{name}"]["value"] = value
    at_rest = {name: tab.props[f"planning-{name}"]["value"] for name in SLIDER_NAMES}
    tab.set("planning-what-if", at_rest, prop="data")


def offered(tab, within="planning-choices"):
    """The slider values that each button would try, by its kind."""
    ids = (node["props"].get("id") for node in components(tab.props[within]["children"]))
    return {
        id["planning-try"]: {name: float(value) for name, value in parse_qsl(id["values"])}
        for id in ids
        if isinstance(id, dict) and "planning-try" in id
    }
