from dashboard.pages.estimate.form import EXAMPLE
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES


def test_an_estimate_survives_a_reload_and_reaches_readiness(visitor):
    open_store().create("Release 5", SAMPLES["xie_current"].data)
    visitor.open("/")
    visitor.press("Estimate how many defects to expect")
    visitor.sees("How many defects will testing find?")
    visitor.type("#estimate-past", EXAMPLE)
    visitor.sees("Expect about 300 defects.")
    visitor.until(lambda: "48" in visitor.address, "the table never reached the address")
    visitor.reload()
    visitor.sees("Expect about 300 defects.")

    visitor.click("#estimate-project")
    visitor.press("Release 5")
    visitor.press("Use in its forecast")
    visitor.sees("The forecast leans on an estimate made before testing")
