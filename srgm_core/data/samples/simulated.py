"""The sample "simulated": one test, simulated fault by fault."""

from datetime import date

import numpy as np

from srgm_core.data.arrays import Ints
from srgm_core.data.failure_data import FailureData

# All of these are made up.
_WEEKS = 22
_FAULTS = 460
_DETECTION_PER_HOUR = 0.00052
_AUTOMATION_AFTER_WEEK = 8
_AUTOMATION_GAIN = 2.2
_MEAN_WEEKS_TO_FIX = 1.8
_SEVERITY_SHARES = {"Critical": 0.1, "Major": 0.35, "Minor": 0.55}
# Each component's share of the faults, and how readily testing finds them.
_COMPONENTS = {"Catalogue": (0.35, 1.4), "Checkout": (0.4, 1.0), "Payments": (0.25, 0.65)}


def simulated_project(seed: int = 3) -> FailureData:
    """Return 22 weeks of a test in which automation arrives after week 8."""
    # NumPy keeps this generator's stream the same in every version.
    random = np.random.RandomState(seed)
    week = np.arange(1, _WEEKS + 1)
    hours = np.round(170 * (1 - np.exp(-week / 2.5)) * random.lognormal(0, 0.14, _WEEKS))
    gain = np.where(week > _AUTOMATION_AFTER_WEEK, _AUTOMATION_GAIN, 1)
    bursts = random.gamma(40, 1 / 40, _WEEKS)
    hazard = np.cumsum(_DETECTION_PER_HOUR * hours * gain * bursts)

    shares, ease = np.array(list(_COMPONENTS.values())).T
    component = random.choice(len(_COMPONENTS), _FAULTS, p=shares)
    severity = random.choice(len(_SEVERITY_SHARES), _FAULTS, p=list(_SEVERITY_SHARES.values()))
    found_in = np.searchsorted(hazard, random.exponential(size=_FAULTS) / ease[component])
    delay = random.uniform(size=_FAULTS) + random.exponential(_MEAN_WEEKS_TO_FIX, _FAULTS)

    def weekly(weeks: Ints) -> Ints:
        return np.bincount(weeks, minlength=_WEEKS)[:_WEEKS]

    fixed_in = found_in + delay.astype(int)
    fixed_by_severity = {k: weekly(fixed_in[severity == i]) for i, k in enumerate(_SEVERITY_SHARES)}
    return FailureData.from_counts(
        weekly(found_in),
        effort=hours,
        fixed=weekly(fixed_in),
        fixed_groups={"severity": fixed_by_severity},
        groups={
            "severity": {
                k: weekly(found_in[severity == i]) for i, k in enumerate(_SEVERITY_SHARES)
            },
            "component": {k: weekly(found_in[component == i]) for i, k in enumerate(_COMPONENTS)},
        },
        unit="week",
        start=date(2026, 7, 13),
        effort_unit="hour",
    )
