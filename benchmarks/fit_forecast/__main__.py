"""Refit the constants, rewrite `constants.json`, and print scores cross-validated by family."""

import argparse
import json
import sys
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.accuracy.forecast import measures_of
from benchmarks.fit_forecast.approximation import Batch
from benchmarks.fit_forecast.objective import Objective, goals_for
from benchmarks.fit_forecast.search import Record, fitted, free_constants
from srgm_core import Forecast
from srgm_core.forecasting import PROCESSES, Process
from srgm_core.forecasting.build import forecast_with
from srgm_core.forecasting.state_space.constants import CONSTANTS_FILE, Constants
from tests.simulations import backtest
from tests.simulations.backtest import Case


def fit_process(process: Process, rounds: int, folds: int, keep: bool) -> None:
    """Refit and save one process, and print its scores, cross-validated if `folds` is above 0."""
    goals = goals_for(process)
    cases = list({id(case): case for goal in goals for case in goal.cases}.values())
    batch = Batch(cases)
    record = _saved()[process]
    if not keep:
        record = fitted(batch, Objective(goals, cases, set()), record, rounds)
        text = json.dumps(_saved() | {process: record}, indent=2)
        Path(str(CONSTANTS_FILE)).write_text(text + "\n")
    print(f"{process}: {len(free_constants(record, process))} constants", flush=True)

    real = [case for case in cases if not case.task.startswith("Simulated")]
    families = [name for name, _ in Counter(case.family for case in real).most_common()]
    constants = dict.fromkeys(families, Constants.from_dict(record))
    for fold in range(folds):
        left_out = families[fold::folds]
        without = fitted(batch, Objective(goals, cases, set(left_out)), record, rounds)
        constants |= dict.fromkeys(left_out, Constants.from_dict(without))
    quantiles = backtest.quantiles_of(real, partial(_forecast, constants))
    for measure in measures_of(real, np.asarray(quantiles)):
        print(f"  {measure}", flush=True)


def _saved() -> dict[str, Record]:
    return json.loads(CONSTANTS_FILE.read_text("utf-8"))


def _forecast(constants: dict[str, Constants], case: Case) -> Forecast:
    return forecast_with(constants[case.family], case.data, case.earlier, case.process)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fit_forecast", description=__doc__)
    parser.add_argument("--process", choices=PROCESSES, help="default: all three")
    parser.add_argument("--rounds", type=int, default=2, help="of each search; default: 2")
    parser.add_argument("--folds", type=int, default=5, help="0 skips the cross-validation")
    parser.add_argument("--keep", action="store_true", help="only score the saved constants")
    args = parser.parse_args()
    if not backtest.tracked_flows():
        sys.exit(backtest.ABSENT)
    for process in [args.process] if args.process else PROCESSES:
        fit_process(process, args.rounds, args.folds, args.keep)


main()
