"""The sample data sets: four published series, and two simulated ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from srgm_core.data.arguments import look_up
from srgm_core.data.failure_data import FailureData
from srgm_core.data.samples.simulated import simulated_project
from srgm_core.data.samples.simulated_product import simulated_releases


@dataclass(frozen=True)
class Sample:
    """A data set to try, with its description and its source."""

    key: str
    name: str
    about: str
    credit: str
    data: FailureData
    earlier: tuple[str, ...] = ()
    """The keys of the samples that are its earlier releases."""
    version: str = ""
    """For a product with several releases, the version that `data` belongs to."""
    shipped: Mapping[str, FailureData] = field(default_factory=dict)
    """For such a product, the releases before `version`, oldest first."""


def _weekly(counts: str, hours_a_week: float | None = None) -> FailureData:
    failures = [int(count) for count in counts.split()]
    if hours_a_week is None:
        return FailureData.from_counts(failures, unit="week")
    effort = [hours_a_week] * len(failures)
    return FailureData.from_counts(failures, effort=effort, unit="week", effort_unit="hour")


_XIE = "Xie, Hong and Wohlin 1997"
_PHAM = "Zhang et al. 2000, as printed by Neppala, Satya Prasad and Kantam"
_PRODUCT = simulated_releases()

_ALL = (
    Sample(
        key="simulated_product",
        name="Mobile app (simulated)",
        about="A product with three shipped releases, and a fourth that is due in three weeks.",
        credit="Simulated data, not a real product",
        data=_PRODUCT["2.3"],
        version="2.3",
        shipped={version: data for version, data in _PRODUCT.items() if data.released},
    ),
    Sample(
        key="simulated",
        name="Web shop 3.0 (simulated)",
        about="Has dates, test hours, severities and fixes. Automation arrived after week 8.",
        credit="Simulated data, not a real project",
        data=simulated_project(),
    ),
    Sample(
        key="xie_current",
        name="Telecom system, current release",
        about="28 weeks in which defects slow down, with the release before it to learn from.",
        credit=f"{_XIE}, Table 1",
        data=_weekly("3 3 38 19 12 13 26 32 8 8 11 14 7 7 7 0 2 3 2 5 2 3 4 1 2 1 0 1"),
        earlier=("xie_previous",),
    ),
    Sample(
        key="xie_previous",
        name="Telecom system, previous release",
        about="50 weeks, tested until defects had all but stopped.",
        credit=f"{_XIE}, Table 3",
        data=_weekly(
            "2 11 18 10 12 4 28 6 7 6 17 31 8 7 10 2 2 0 3 2 1 1 1 0 1 "
            "1 0 0 0 1 0 0 0 0 1 0 1 0 0 0 0 0 1 1 0 0 1 0 0 1"
        ),
    ),
    Sample(
        key="pham_phase1",
        name="System test, phase 1",
        about="21 weeks in which defects do not slow down.",
        credit=_PHAM,
        data=_weekly("1 0 1 1 2 0 0 3 1 2 2 2 4 0 3 0 1 1 0 0 2", hours_a_week=356),
    ),
    Sample(
        key="pham_phase2",
        name="System test, phase 2",
        about="21 weeks with few defects and only a hint of slowing.",
        credit=_PHAM,
        data=_weekly("3 1 0 3 2 0 1 3 4 2 4 2 5 2 4 1 2 0 0 3 1", hours_a_week=416),
    ),
)

SAMPLES = {sample.key: sample for sample in _ALL}


def sample(key: str = "simulated") -> FailureData:
    """Return a data set to try.

    Parameters
    ----------
    key
        "simulated" for a simulated test with dates, effort, severities and fixes, or
        "simulated_product" for a simulated release in development. The published series are
        "xie_current", "xie_previous", "pham_phase1" and "pham_phase2".

    Returns
    -------
    FailureData
        Weekly counts.

    Raises
    ------
    InputError
        If there is no such sample.

    Examples
    --------
    >>> sample("xie_current").total
    234
    """
    return look_up(key, SAMPLES, "sample").data
