import csv

import srgm_core as srgm
from dashboard.components.page import address
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES
from srgm_core.models import CATALOGUE


def test_refit_sort_download_and_reload(visitor, downloads):
    data = SAMPLES["xie_current"].data
    visitor.open(address("models", open_store().create("Release", data).id))
    visitor.nudge("models-rows", -2)
    visitor.sees("Fitted up to week 26")
    assert visitor.traces("models-chart")["Found later"]["x"] == [27, 28]

    for _ in range(2):
        visitor.click("#models-grid .ag-header-cell[col-id=aic]")
    worst = srgm.fit_all(data)[-1].name
    visitor.sees(worst, within="#models-grid [row-index='0'] [col-id=model]")
    visitor.click("[data-grid=models-grid]")
    saved = visitor.until(lambda: next(downloads.glob("*.csv"), None))
    rows = list(csv.DictReader(saved.read_text(encoding="utf-8-sig").splitlines()))
    assert {row["Model"] for row in rows} == {curve.name for curve in CATALOGUE.values()}

    visitor.press("Least squares")
    visitor.sees("MSE", within="#models-grid")
    visitor.reload()
    visitor.sees("Fitted up to week 26")
    visitor.sees("MSE", within="#models-grid")
