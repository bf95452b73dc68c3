"""Judge whether the software is ready. Exit code: 0 ready, 1 not ready, 2 bad input."""

import argparse
from datetime import date
from functools import partial

from srgm_core.cli.check_flags import (
    add_arguments,
    criterion_from,
    earlier_from,
    plan_from,
    uses_suggested_limit,
)
from srgm_core.cli.check_result import RANGE_LEVELS, CheckResult, when
from srgm_core.cli.output import Output
from srgm_core.data import FailureData, InputError
from srgm_core.diagnostics import find_change_points
from srgm_core.estimation import EarlyEstimate, fit
from srgm_core.forecasting import Forecast, forecast
from srgm_core.planning import (
    assess,
    defects_after,
    fix_pace_needed,
    forecast_warnings,
    is_ready,
    pace_needed,
    recent_change_warning,
    stale_data_warning,
)
from srgm_core.reading import Reading, guesses_against_ready

__all__ = ["add_arguments", "run"]

READY = 0
NOT_READY = 1


def run(reading: Reading, args: argparse.Namespace) -> Output:
    """Judge the data in `reading` by the conditions and the plan that the flags give."""
    data = reading.data
    criterion, plan = criterion_from(args, data), plan_from(args, data)
    earlier = earlier_from(args, reading)
    forecast_of = partial(_forecast, earlier=list(earlier.values()), args=args)
    made = forecast_of(data)
    verdict = assess(made, criterion, plan)

    def is_ready_if_read_as(other: FailureData) -> bool:
        # The flags' times would mean something else in another unit.
        if other.calendar.unit != data.calendar.unit:
            return False
        return is_ready(forecast_of(other), criterion, plan_from(args, other))

    unconfirmed = (
        guesses_against_ready(reading.guesses, is_ready_if_read_as)
        if verdict.state == "ready"
        else ()
    )
    expected = None
    if verdict.state != "cannot-tell" and verdict.trend != "unknown":
        quantiles = defects_after(made, plan, criterion.period_for(data), RANGE_LEVELS)
        expected = tuple(map(int, quantiles))
    is_later = verdict.release > data.end
    limits_open = any(each.kind == "open" for each in verdict.conditions)
    result = CheckResult(
        forecast=made,
        verdict=verdict,
        limit_is_suggested=uses_suggested_limit(args),
        expected=expected,
        pace=pace_needed(made, criterion, plan) if is_later else None,
        fix_pace=fix_pace_needed(made, criterion, plan) if is_later and limits_open else None,
        earlier=tuple(earlier),
        to_confirm=tuple(guess.key for guess in unconfirmed),
        guesses=reading.guesses,
        warnings=tuple(_all_warnings(made)),
    )
    notes = [note for note in reading.notes if note not in reading.warnings]
    return Output(
        "\n".join([reading.summary, *notes, "", *result.lines()]),
        result.record() | {"notes": reading.notes},
        READY if result.state == "ready" else NOT_READY,
    )


def _forecast(data: FailureData, earlier: list[FailureData], args: argparse.Namespace) -> Forecast:
    if args.prior and args.model:
        raise InputError("One model does not use a prior. Leave out --prior or --model.")
    return forecast(
        data,
        earlier,
        process=args.process,
        model=fit(data, args.model) if args.model else None,
        prior=EarlyEstimate(*args.prior) if args.prior else None,
    )


def _all_warnings(made: Forecast) -> list[str]:
    data = made.data
    # As in the dashboard, a live product's change is measured against a steady rate.
    curve = "constant" if made.process == "continuous" else "goel-okumoto"
    changes = find_change_points(data, curve, max_points=1).points
    found = [
        stale_data_warning(data, date.today()),
        *forecast_warnings(made),
        recent_change_warning(data, changes, partial(when, data)),
        made.model and f"These odds hold only if {made.model} is the right model.",
    ]
    return [warning for warning in found if warning]
