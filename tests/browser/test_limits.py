from dashboard.analysis.planning.allocation import Components
from dashboard.analysis.readiness.briefing import project_briefing
from dashboard.analysis.settings import project_criterion
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES


def test_a_severity_limit_and_a_components_weight_are_typed_and_kept(visitor):
    store = open_store()
    project = store.create("Shop", SAMPLES["simulated"].data)
    visitor.open(f"/projects/{project.id}/readiness")
    assert store.get(project.id).stored_settings == {}
    visitor.press("Edit conditions")
    visitor.type("input[aria-label='Critical: after release']", "0")
    visitor.sees("No Critical defects in the 4 weeks after release")
    assert project_criterion(store.get(project.id)).severities == (("Critical", 0),)
    visitor.sees(project_briefing(store.get(project.id)).headline)

    visitor.open(f"/projects/{project.id}/planning?planning-allocation=open")
    cell = "#allocation-grid [row-index='0'] [col-id=weight]"
    visitor.click(cell)
    visitor.type(f"{cell} input", "10")
    visitor.sees("Give Catalogue the most")
    assert Components.of(store.get(project.id)).weights["Catalogue"] == 10
