import numpy as np
import pytest

import srgm_core as srgm
from srgm_core.data.samples import SAMPLES
from tests.corpus import series

PUBLISHED_TOTALS = {"xie_current": 234, "xie_previous": 198, "pham_phase1": 26, "pham_phase2": 43}


@pytest.mark.parametrize("key", PUBLISHED_TOTALS)
def test_samples_have_their_published_totals(key):
    assert SAMPLES[key].data.total == PUBLISHED_TOTALS[key]


@pytest.mark.parametrize("key", PUBLISHED_TOTALS)
def test_samples_match_the_public_series_week_by_week(key):
    assert SAMPLES[key].data.failures.tolist() == series(key).failures.tolist()


def test_the_simulated_sample_says_so_and_hangs_together():
    sample = SAMPLES["simulated"]
    data = sample.data
    assert "simulated" in sample.name
    assert np.all(np.cumsum(data.fixed) <= data.cumulative)
    assert sum(data.groups["severity"].values()).tolist() == data.failures.tolist()
    assert np.ptp(data.effort) > 0


def test_a_sample_is_asked_for_by_name():
    assert srgm.sample("xie_current").total == 234
    with pytest.raises(srgm.InputError, match="Choose from: simulated"):
        srgm.sample("xie")
