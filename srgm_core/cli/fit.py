"""Fit the growth curves, and rank them."""

import argparse
import math
from dataclasses import asdict
from typing import Any

from srgm_core.cli.output import Output, text_table
from srgm_core.data import FailureData, InputError, time_text
from srgm_core.diagnostics import (
    HoldoutError,
    RankedFit,
    demonstrate_mtbf,
    goodness_of_fit,
    holdout_errors,
    rank_fits,
    trend,
)
from srgm_core.estimation import Fit, GapFit, fit_all
from srgm_core.forecasting import PROCESSES, before_release, forecast, project_total
from srgm_core.models import MODEL_KEYS
from srgm_core.reading import Reading

Record = dict[str, Any]
"""A part of the result, in the form that `--json` prints."""

_TREND_WORDS = {
    "slowing": "are slowing",
    "steady": "show no clear trend",
    "rising": "are rising",
    "unknown": "are too few to show a trend",
}
_DECISION_WORDS = {"accept": "accepted", "reject": "rejected", "continue": "not yet decided"}
# A figure beyond this is shown as a dash: it says only that the model does not fit.
_LARGEST_SHOWN = 1e9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's flags to `parser`."""
    parser.add_argument(
        "--model",
        action="append",
        choices=MODEL_KEYS,
        metavar="KEY",
        help=f"fit only this model; may be repeated. One of: {', '.join(MODEL_KEYS)}",
    )
    parser.add_argument(
        "--method",
        choices=("mle", "ls"),
        default="mle",
        help="maximum likelihood (the default), or least squares on the running total",
    )
    parser.add_argument(
        "--clock",
        choices=("time", "effort", "coverage"),
        default="time",
        help="what the curves run on",
    )
    parser.add_argument(
        "--process",
        choices=PROCESSES,
        default="test-phase",
        help="how the team works; only a test of a finished build (the default) has a total",
    )
    parser.add_argument(
        "--target-mtbf",
        type=float,
        metavar="T",
        help="for failure times: run Musa's demonstration test of this MTBF, in the data's unit",
    )
    parser.add_argument(
        "--demonstrate-from",
        type=float,
        metavar="T",
        help="when that demonstration began; default: 0",
    )


def run(reading: Reading, args: argparse.Namespace) -> Output:
    """Fit and rank the models, and give the trend, the total and the MTBF."""
    data, demonstration = reading.data, _demonstration(reading.data, args)
    models = args.model and list(dict.fromkeys(args.model))
    options = {"method": args.method, "clock": args.clock}
    # A growth curve describes testing, so it is not fitted to rows from the field.
    tested = before_release(data)
    ranked = rank_fits(fit_all(tested, models, **options))
    held_out = holdout_errors(tested, models, **options)
    overall = trend(tested, clock=None if args.clock == "time" else args.clock)
    total = project_total(forecast(data, process=args.process))
    trend_keys = ("direction", "laplace", "threshold", "dispersion")
    record = {
        **options,
        "process": args.process,
        "unit": data.calendar.unit,
        "found": data.total,
        "fitted_until": tested.end,
        "project_total": total and asdict(total),
        "trend": {key: getattr(overall, key) for key in trend_keys},
        "demonstration": demonstration,
        "fits": [_fit_record(entry, held_out.get(entry.fit.model)) for entry in ranked],
        "warnings": reading.warnings,
    }
    lines = [reading.summary, *reading.notes, *(f"Warning: {each}" for each in reading.warnings)]
    lines += ["", _trend_line(record["trend"]), _total_line(record), ""]
    if tested.end < data.end:
        lines.append(
            f"The trend and the models use the {tested.total:,} failures up to the release."
        )
    return Output("\n".join([*lines, *_ranking_lines(record)]), record)


def _demonstration(data: FailureData, args: argparse.Namespace) -> Record | None:
    if args.target_mtbf is None:
        if args.demonstrate_from is not None:
            raise InputError("--demonstrate-from needs a target. Add --target-mtbf.")
        return None
    start = args.demonstrate_from or 0.0
    test = demonstrate_mtbf(data, args.target_mtbf, start=start)
    decided_at = None if test.decided_at is None else start + test.decided_at
    return {"mtbf": test.mtbf, "start": start, "decision": test.decision, "decided_at": decided_at}


def _fit_record(entry: RankedFit, held_out: HoldoutError | None) -> Record:
    fit = entry.fit
    return {
        "model": fit.model,
        "name": fit.name,
        "status": fit.status,
        "reason": fit.reason,
        "standing": entry.grade,
        "weight": entry.weight,
        "params": fit.params,
        "total": fit.total,
        "total_interval": fit.interval(),
        "a_interval": fit.interval("a") if "a" in fit.params else None,
        **_mtbf_record(fit),
        "holdout": held_out and asdict(held_out) | {"rmse": held_out.rmse},
        "dispersion": fit.dispersion,
        "loglik": fit.loglik,
        "sse": fit.sse,
        **asdict(goodness_of_fit(fit)),
    }


def _mtbf_record(fit: Fit | GapFit) -> Record:
    try:
        crow_bounds = fit.crow_bounds() if isinstance(fit, Fit) else None
    except InputError:
        crow_bounds = None
    return {
        "mtbf": float(fit.mtbf()),
        "mtbf_interval": tuple(map(float, fit.mtbf_band())),
        "mtbf_crow_bounds": crow_bounds,
        "cumulative_mtbf": float(fit.mtbf(cumulative=True)),
        "cumulative_mtbf_interval": tuple(map(float, fit.mtbf_band(cumulative=True))),
    }


def _trend_line(test: Record) -> str:
    return (
        f"Failures {_TREND_WORDS[test['direction']]}. Their dispersion is "
        f"{test['dispersion']:.1f}, and the whole test's Laplace factor is {test['laplace']:.1f}."
    )


def _total_line(record: Record) -> str:
    if (total := record["project_total"]) is None:
        return "There is no total, because the forecast expects no end to the failures."
    return (
        f"In all, the forecast expects about {total['middle']:,.0f} (90% range: "
        f"{_range_text((total['low'], total['high']), ',.0f')}): the {total['found']:,} found, and "
        f"about {total['middle'] - total['found']:,.0f} more."
    )


def _ranking_lines(record: Record) -> list[str]:
    fits, score = record["fits"], "aic" if record["method"] == "mle" else "mse"
    header = ["Model", "Fit", "Status", score.upper(), "Held-out error", "MTBF"]
    rows = [
        [
            *(fit[key] for key in ("model", "standing", "status")),
            _number_text(fit[score], ",.1f"),
            _number_text(fit["holdout"]["rmse"], ",.1f") if fit["holdout"] else "-",
            _number_text(fit["mtbf"]),
        ]
        for fit in fits
    ]
    notes = []
    if held_out := fits[0]["holdout"]:
        last = f"{held_out['rows']:,} rows" if held_out["rows"] > 1 else "row"
        notes.append(
            f"Held-out error: the running total's RMSE on the last {last}, "
            "from a fit to the earlier rows."
        )
    if record["project_total"]:
        header += ["Own total", "90% range"]
        for row, fit in zip(rows, fits, strict=True):
            row += [_number_text(fit["total"], ",.0f"), _range_text(fit["total_interval"], ",.0f")]
        notes.append("Own total: those found plus the rest, if that one model is right.")
    by_reason: dict[str, list[str]] = {}
    for fit in fits:
        by_reason.setdefault(fit["reason"], []).append(fit["model"])
    reasons = [f"{', '.join(models)}: {reason}" for reason, models in by_reason.items() if reason]
    return [text_table(header, rows), *notes, "", *_best_model_lines(record), *reasons]


def _best_model_lines(record: Record) -> list[str]:
    best, units = record["fits"][0], f"{record['unit']}s"
    params = [
        f"{key} = {value:.5g}" for key, value in best["params"].items() if math.isfinite(value)
    ]
    lines = [f"First: {best['name']}, {', '.join(params) or 'with no parameter determined'}."]
    if math.isfinite(best["params"].get("a", math.nan)):
        lines.append(
            f"Its parameter a has a 90% interval of {_range_text(best['a_interval'], '.5g')}."
        )
    for label, key in ("MTBF now", "mtbf"), ("cumulative MTBF", "cumulative_mtbf"):
        if math.isfinite(best[key]):
            spread = _range_text(best[f"{key}_interval"])
            spread = "" if spread == "-" else f" (90% range: {spread})"
            lines.append(f"Its {label} is {_number_text(best[key])} {units}{spread}.")
    if best["mtbf_crow_bounds"]:
        lines.append(
            f"Crow's 90% bounds on its MTBF now are {_range_text(best['mtbf_crow_bounds'])}."
        )
    if test := record["demonstration"]:
        outcome = _DECISION_WORDS[test["decision"]]
        if test["decided_at"] is not None:
            outcome += f" at {record['unit']} {time_text(test['decided_at'])}"
        lines.append(f"A target MTBF of {time_text(test['mtbf'])} is {outcome}.")
    return lines


def _number_text(value: float, form: str | None = None) -> str:
    """Return `value` in the format `form`, or else to three digits. A dash if it is unknown."""
    if not abs(value) < _LARGEST_SHOWN:
        return "-"
    return format(value, form or (",.0f" if value >= 100 else ".3g"))


def _range_text(ends: tuple[float, float], form: str | None = None) -> str:
    low, high = (_number_text(end, form) for end in ends)
    if low == "-":
        return "-"
    return f"{low} or more" if high == "-" else f"{low} to {high}"
