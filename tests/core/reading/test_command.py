import json
import shlex

import srgm_core as srgm
from srgm_core.cli import main
from srgm_core.cli.output import strict_json
from tests.core.reading.files import INPUTS


def test_read_prints_the_account_and_the_table(capsys):
    assert main(["read", str(INPUTS / "weekly_effort.csv")]) == 0
    printed = capsys.readouterr().out
    assert 'Read 18 weeks, 213 defects, from column "Defects found".' in printed
    assert printed.splitlines()[-1].split() == ["Week", "of", "4", "May", "2026", "3", "20", "1"]


def test_flags_are_the_options_and_the_json_reads_back(capsys):
    flags = [
        "--severity",
        "High",
        "--severity",
        "Low",
        "--period",
        "day",
        "--column",
        "Resolved=ignore",
    ]
    main(["read", str(INPUTS / "jira.csv"), "--json", *flags])
    options = {"severity": ["High", "Low"], "period": "day", "columns": {"Resolved": "ignore"}}
    printed = capsys.readouterr().out
    assert json.loads(printed)["reading"]["options"] == options
    assert srgm.read(printed.encode()) == srgm.read(INPUTS / "jira.csv", **options)


def test_a_question_exits_with_2_and_gives_the_flags_that_answer_it(capsys):
    command = ["read", str(INPUTS / "bad_gap.csv")]
    assert main(command) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert main(command + shlex.split(printed.err.splitlines()[1].partition(":")[0])) == 0


def test_a_missing_file_is_bad_input(capsys, tmp_path):
    assert main(["read", str(tmp_path / "none.csv")]) == 2
    assert "Cannot open" in capsys.readouterr().err


def test_json_has_no_nan():
    assert strict_json({"a": [float("nan"), float("inf"), 1.0]}) == '{"a": [null, null, 1.0]}'
