"""The Models page's section for failure times."""

import numpy as np

from dashboard import wording
from dashboard.analysis.models.gaps import predictors
from dashboard.components.page import address
from dashboard.store import open_store
from srgm_core import FailureData
from tests.dashboard.test_every_page import assert_clean

FARR = FailureData.from_failure_times(
    np.cumsum([7, 11, 8, 10, 15, 22, 20, 25, 28, 35]), unit="hour"
)


def open_models(tab, data):
    tab.open(address("models", open_store().create("Any", data).id))


def test_counts_do_not_get_the_section(tab):
    open_models(tab, FailureData.from_counts([4, 1]))
    assert "models-gaps" not in tab.props


def test_it_names_the_model_that_the_wait_rests_on(tab):
    open_models(tab, FARR)
    assert predictors.peek(FARR) is None
    tab.set("models-gaps", "open")
    best, text = predictors(FARR)[0], tab.text("models-gaps-body")
    assert f"within {wording.span(FARR, float(f'{best.quantile(0.5):.2g}'))}" in text
    assert f"one model, {best.fit.name}" in text
    assert "N=11.6, phi=0.009634" in text
    tab.set("models-fixes", 50)
    assert "N=5.798, phi=0.01927" in tab.text("models-gap-fits")
    assert_clean(tab, "Farr's example")


def test_failures_all_at_one_time_leak_no_raw_number(tab):
    open_models(tab, FailureData.from_failure_times([5] * 10, end=400))
    tab.set("models-gaps", "open")
    assert_clean(tab, "all tied")
