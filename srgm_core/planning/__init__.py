"""Release decisions, read from a forecast."""

from srgm_core.planning.allocation import Allocation, allocate, budget_per_time, default_shares
from srgm_core.planning.chances import (
    can_be_judged,
    chance_curves,
    chance_of_ready,
    is_ready,
    reliability,
)
from srgm_core.planning.checklist import ConditionResult, open_severe
from srgm_core.planning.choices import (
    ReleaseChoice,
    release_choices,
)
from srgm_core.planning.costs import BestRelease, CostCurve, Costs, best_release, cost_curve
from srgm_core.planning.criterion import Criterion
from srgm_core.planning.dates import (
    horizon,
    release_dates,
    typical_row_length,
    working_dates,
    working_days_between,
    working_days_per_unit,
    working_weekdays,
)
from srgm_core.planning.effort_curve import EffortCurve, effort_curve
from srgm_core.planning.effort_targets import (
    effort_control,
    effort_per_testing,
    planned_testing,
)
from srgm_core.planning.field import FieldForecast, busiest_period, field_forecast
from srgm_core.planning.label_risks import Risk, risks
from srgm_core.planning.limits import (
    limits_open_defects,
    main_limit,
    with_main_limit,
    without_open_conditions,
)
from srgm_core.planning.paces import fix_pace_needed, pace_needed, responds_to_testing
from srgm_core.planning.plan import (
    MOST_PACE,
    Plan,
    release_time,
    use_within,
)
from srgm_core.planning.planned_defects import defects_after, defects_after_each, defects_by_row
from srgm_core.planning.verdict import Verdict, assess
from srgm_core.planning.warnings import forecast_warnings, recent_change_warning, stale_data_warning

__all__ = [
    "MOST_PACE",
    "Allocation",
    "BestRelease",
    "ConditionResult",
    "CostCurve",
    "Costs",
    "Criterion",
    "EffortCurve",
    "FieldForecast",
    "Plan",
    "ReleaseChoice",
    "Risk",
    "Verdict",
    "allocate",
    "assess",
    "best_release",
    "budget_per_time",
    "busiest_period",
    "can_be_judged",
    "chance_curves",
    "chance_of_ready",
    "cost_curve",
    "default_shares",
    "defects_after",
    "defects_after_each",
    "defects_by_row",
    "effort_control",
    "effort_curve",
    "effort_per_testing",
    "field_forecast",
    "fix_pace_needed",
    "forecast_warnings",
    "horizon",
    "is_ready",
    "limits_open_defects",
    "main_limit",
    "open_severe",
    "pace_needed",
    "planned_testing",
    "recent_change_warning",
    "release_choices",
    "release_dates",
    "release_time",
    "reliability",
    "responds_to_testing",
    "risks",
    "stale_data_warning",
    "typical_row_length",
    "use_within",
    "with_main_limit",
    "without_open_conditions",
    "working_dates",
    "working_days_between",
    "working_days_per_unit",
    "working_weekdays",
]
