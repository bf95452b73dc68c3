import json
from datetime import date, timedelta
from pathlib import Path

import pytest

import srgm_core as srgm
from srgm_core.cli import main

INPUTS = Path(__file__).parents[1] / "inputs"
WEEKLY = str(INPUTS / "weekly_effort.csv")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("--max-defects 200", 0, "ready"),
        ("--max-defects 0 --within 2", 1, "not ready"),
        ("--max-rate 50 --model weibull", 0, "only if Weibull"),
        (f"--max-defects 5 --earlier {WEEKLY}", 1, "Likely ready"),
        ("--max-defects 30 --release 26", 1, "times the present pace"),
        ("--confidence 90", 2, "such as 0.9"),
        ("--release soon", 2, "YYYY-MM-DD"),
        ("--within -1", 2, "above 0"),
        ("--earlier missing.csv", 2, "missing.csv"),
    ],
)
def test_exit_codes(capsys, flags, code, words):
    assert main(["check", WEEKLY, *flags.split(maxsplit=3)]) == code
    assert words in "".join(capsys.readouterr())


def test_a_bad_file_exits_2():
    assert main(["check", str(INPUTS / "bad_negative.csv")]) == 2


def test_too_little_data_does_not_pass(tmp_path, capsys):
    file = tmp_path / "short.csv"
    file.write_text("week,defects\n1,4\n2,1\n")
    assert main(["check", str(file), "--max-defects", "500"]) == 1
    assert "cannot tell yet" in capsys.readouterr().out


def test_it_warns_of_old_data_and_a_recent_change(tmp_path, capsys):
    found = [40, 36, 33, 29, 27, 24, 22, 19, 18, 16, 14, 13, 45, 38, 33]
    rows = (f"{date(2020, 1, 6) + timedelta(weeks=i)},{n}" for i, n in enumerate(found))
    file = tmp_path / "old.csv"
    file.write_text("\n".join(["Week starting,Defects", *rows]))
    main(["check", str(file), "--json"])
    old, *_, changed = json.loads(capsys.readouterr().out)["warnings"]
    assert "weeks ago" in old
    assert "changed after 2020-03-29" in changed


def test_json_is_the_librarys_verdict(capsys):
    flags = "--json --max-defects 10 --within 3 --release 2026-07-01 --pace 1.5 --field-use 0.5"
    main(["check", WEEKLY, *flags.split()])
    record, data = json.loads(capsys.readouterr().out), srgm.read(WEEKLY)
    plan = srgm.Plan(release=record["release"], pace=1.5, field_use=0.5)
    verdict = srgm.assess(srgm.forecast(data), srgm.Criterion(defects=10, period=3), plan)
    assert record["dates"]["release"] == "2026-07-01"
    assert (record["state"], record["chance"]) == (verdict.state, verdict.chance)
