import argparse
import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

import srgm_core as srgm
from srgm_core.cli import check, main
from srgm_core.reading import Alternative, Guess
from tests.core.projects import tracked_project

INPUTS = Path(__file__).parents[1] / "inputs"
WEEKLY = str(INPUTS / "weekly_effort.csv")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        ("--max-defects 200", 0, "ready"),
        ("--max-defects 0 --within 2", 1, "not ready"),
        ("--max-rate 50 --model weibull", 0, "only if Weibull"),
        (f"--max-defects 5 --earlier {WEEKLY}", 1, "Sign-off:"),
        ("--min-mtbf 0.01", 0, "[x] an MTBF of at least 0.01 weeks"),
        ("--min-mtbf 5", 1, "[ ] an MTBF of at least 5 weeks"),
        ("--max-open 3", 2, "how many defects are open"),
        ("--max-open Blocker=0", 2, "no severities"),
        ("--max-open Blocker", 2, "Blocker=0"),
        ("--max-open =0", 2, "no severity"),
        ("--max-severity 3", 2, "Critical=0"),
        ("--max-defects few", 2, "whole number"),
        ("--max-defects none", 2, "No condition is left"),
        ("--shipped 4.0=2026-01-05", 2, "has no versions"),
        ("--shipped 4.0", 2, "a name and a date"),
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


@pytest.mark.parametrize(("process", "warns"), [("continuous", True), ("test-phase", False)])
def test_a_live_products_change_is_measured_against_a_steady_rate(tmp_path, capsys, process, warns):
    found = [30] * 10 + [27, 24, 20, 17, 14]
    file = tmp_path / "falling.csv"
    file.write_text("\n".join(["week,defects", *(f"{i},{n}" for i, n in enumerate(found, 1))]))
    main(["check", str(file), "--process", process])
    assert ("changed after week 12" in capsys.readouterr().out) == warns


def test_json_is_the_librarys_verdict(capsys):
    flags = "--json --max-defects 10 --within 3 --release 2026-07-01 --pace 1.5 --field-use 0.5"
    main(["check", WEEKLY, *flags.split()])
    record, data = json.loads(capsys.readouterr().out), srgm.read(WEEKLY)
    plan = srgm.Plan(release=record["release"], pace=1.5, field_use=0.5)
    verdict = srgm.assess(srgm.forecast(data), srgm.Criterion(defects=10, period=3), plan)
    assert record["dates"]["release"] == "2026-07-01"
    assert (record["state"], record["chance"]) == (verdict.state, verdict.chance)


def checked(data, flags, guesses=()):
    """The command's output, as if a file had been read as `data`."""
    parser = argparse.ArgumentParser()
    check.add_arguments(parser)
    reading = replace(srgm.examine(WEEKLY), data=data, guesses=guesses)
    return check.run(reading, parser.parse_args(flags.split()))


@pytest.fixture(scope="module")
def tracked():
    return tracked_project(0).until(24)


def test_open_limits_gate_on_todays_counts(tracked):
    minor, every = tracked.open_count("Minor"), tracked.open_count()
    met = checked(tracked, f"--max-open Minor={minor} --max-open {every}")
    assert met.exit_code == 0
    assert f"[x] at most {minor} open Minor defects at the release: {minor} open now" in met.text
    assert "Chance" not in met.text
    assert checked(tracked, f"--max-open Minor={minor - 1} --max-open {every}").exit_code == 1
    assert checked(tracked, f"--max-open Minor={minor} --max-open {every - 1}").exit_code == 1


@pytest.mark.parametrize(
    ("flags", "kinds"),
    [
        ("", ["defects"]),
        ("--max-open 3", ["open", "defects"]),
        ("--max-open 3 --max-defects none", ["open"]),
        ("--max-open Critical=0", ["open"]),
        ("--max-severity Critical=0", ["defects", "defects"]),
        ("--min-mtbf 1", ["mtbf"]),
    ],
)
def test_the_suggested_limit_is_named_wherever_it_applies(tracked, flags, kinds):
    output = checked(tracked, flags)
    assert [each["kind"] for each in output.record["conditions"]] == kinds
    assert output.text.count("(suggested)") == ("defects" in kinds)


def test_open_severe_defects_and_those_to_come_are_always_shown(tracked):
    output = checked(tracked, "--max-defects 500")
    critical, expected = tracked.open_count("Critical"), output.record["after_release"]
    assert f"{critical} Critical ({tracked.open_count()} in all)" in output.text
    assert output.record["open_severe"] == {"Critical": critical}
    quantiles = srgm.forecast(tracked).after_release([0.05, 0.5, 0.95], 4)
    assert list(expected.values()) == quantiles.tolist()
    assert f"about {expected['median']} defects in 4 weeks" in output.text


def test_the_pace_of_testing_that_it_offers_is_enough():
    data = srgm.FailureData.from_counts([41, 35, 38, 24, 19, 21, 12, 9, 10, 5, 4, 4])
    flags = "--max-defects 5 --release 14 --model goel-okumoto"
    output = checked(data, flags)
    pace = output.record["pace_needed"]
    assert f"{pace:g} times the present pace of testing" in output.text
    assert (output.exit_code, checked(data, f"{flags} --pace {pace}").exit_code) == (1, 0)


def test_steady_defects_get_a_forecast_and_no_date():
    data = srgm.FailureData.from_counts([9, 12, 10, 8, 11, 10, 12, 9, 10, 11], unit="week")
    output = checked(data, "--max-defects 10 --process continuous")
    assert "waiting is not expected to help" in output.text
    assert output.record["after_release"]["median"] == pytest.approx(41, rel=0.25)
    assert (output.record["sign_off"], output.record["process"]) == (None, "continuous")


def test_the_pace_of_fixing_that_it_offers_is_enough(tracked):
    flags = "--max-open 6 --max-defects none --release 26"
    output = checked(tracked, flags)
    pace = output.record["fix_pace_needed"]
    assert f"{pace:g} times the present pace of fixing" in output.text
    assert (output.exit_code, checked(tracked, f"{flags} --fix-pace {pace}").exit_code) == (1, 0)


def test_without_dates_of_fixes_it_gives_no_odds_for_open_defects(tracked):
    statuses = srgm.FailureData.from_counts(tracked.failures, open_now=5, unit="week")
    text = checked(statuses, "--max-open 3 --max-defects 500 --release 30").text
    assert "5 open now, no forecast without the dates of fixes" in text
    assert "does not say how fast defects are fixed" in text
    assert "Chance" not in text


@pytest.mark.parametrize(("factor", "code"), [(1, 0), (50, 1)])
def test_it_is_not_ready_if_another_reading_would_not_be(tracked, factor, code):
    other = srgm.FailureData.from_counts(factor * tracked.failures, unit="week")
    guess = Guess("values", "Taken as totals.", "Totals", (Alternative("Weekly", {}, other),))
    output = checked(tracked, "--max-defects 100", (guess,))
    assert output.exit_code == code
    assert output.record["state"] == ("not-yet" if code else "ready")
    assert "Warning: Taken as totals." in output.text
    assert "--confirm values" in output.text
    assert output.record["to_confirm"] == ("values",) * code


def test_an_earlier_releases_ship_time_reaches_the_forecast(capsys):
    flags = ["--process", "release-cycle", "--earlier", WEEKLY, "--shipped", f"{WEEKLY}=9"]
    main(["check", WEEKLY, "--json", "--max-defects", "30", *flags])
    data = srgm.read(WEEKLY)
    forecast = srgm.forecast(data, [data.with_release(9)], process="release-cycle")
    verdict = srgm.assess(forecast, srgm.Criterion(defects=30, period=4))
    assert json.loads(capsys.readouterr().out)["chance"] == verdict.chance


def test_the_released_json_keys_stay(capsys):
    main(["check", WEEKLY, "--json"])
    record = json.loads(capsys.readouterr().out)
    dates = {"release", "likely", "earliest", "latest", "assured"}
    others = "state chance criterion trend expects_growth unit model pace_needed warnings notes"
    limits = {"period", "defects", "rate", "confidence", "open_defects", "severities"}
    assert set(record) >= dates | set(others.split())
    assert set(record["dates"]) >= dates
    assert set(record["criterion"]) >= limits


@pytest.fixture
def export(tmp_path):
    """Two releases with a defect a day. The first shipped on 1 March, and 1.1 has a Blocker."""
    rows = [
        f"{version},Major,Closed,{start + timedelta(day)},{start + timedelta(day + 2)}"
        for version, start in (("1.0", date(2026, 1, 5)), ("1.1", date(2026, 3, 2)))
        for day in range(84)
    ]
    file = tmp_path / "export.csv"
    header = "Affects Version/s,Priority,Status,Created,Resolved"
    file.write_text("\n".join([header, *rows, "1.1,Blocker,Open,2026-05-20,"]))
    return str(file)


def test_one_release_of_an_export_is_judged_and_learns_from_another(export, capsys):
    flags = (
        "--release-name 1.1 --shipped 1.0=2026-03-01 --process release-cycle --max-open Blocker=0"
    )
    assert main(["check", export, "--json", *flags.split()]) == 1
    record = json.loads(capsys.readouterr().out)
    first, second = srgm.read_releases(export, {"1.0": date(2026, 3, 1)}).values()
    forecast = srgm.forecast(second, [first], process="release-cycle")
    assert (record["earlier"], record["open_severe"]) == (["1.0"], {"Blocker": 1})
    assert record["after_release"]["high"] == forecast.after_release(0.95, 4)
    assert main(["check", export, "--release-name", "1.0", "--max-open", "Blocker=0"]) == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--shipped 1.0=2026-03-01", "--release-name 1.1"),
        ("--release-name 1.1 --shipped 0.9=2026-03-01", "other releases are: 1.0."),
        ("--release-name 1.1 --shipped 1.0=8", "YYYY-MM-DD"),
        ("--release-name 1.1 --shipped 1.1=2026-03-01", "the one being judged"),
    ],
)
def test_a_ship_date_that_cannot_be_used_says_why(export, capsys, flags, words):
    assert main(["check", export, *flags.split()]) == 2
    assert words in capsys.readouterr().err
