from datetime import date

import pytest

import srgm_core as srgm
from srgm_core.reading import feature_line
from tests.core.reading.files import INPUTS, issues

SIX = INPUTS / "jira_six_versions.csv"


def export(header, *rows):
    return issues(header, *rows).replace(" / ", "\n").encode()


def totals(content, **options):
    return {name: data.total for name, data in srgm.read_releases(content, **options).items()}


@pytest.mark.parametrize(
    ("version", "release"),
    [
        *((name, "4.1") for name in ("4.1.2", "v4.1.0", "4.1-beta2", "4.1 RC1", "Release 4.1")),
        *(("4.1.x", "4.1"), ("4.10", "4.10"), ("R12", "12"), ("2026.1.3", "2026.1")),
        *(("Shop 2.0.1", "Shop 2.0"), ("Shop v2.0", "Shop 2.0"), ("Apollo", "Apollo")),
        *((name, None) for name in ("Backlog", "Sprint 4", "4.x", "trunk", "", "App\\Iteration 3")),
    ],
)
def test_a_versions_release(version, release):
    assert feature_line(version) == release


def test_six_releases_share_out_every_defect():
    releases = srgm.examine_releases(SIX)
    assert list(releases.readings) == ["2.0", "2.1", "3.0", "3.1", "4.0", "4.1"]
    assert sum(reading.data.total for reading in releases.readings.values()) == 1267
    assert (releases.current, releases.ship_dates["4.1"]) == ("4.1", None)
    assert abs((releases.ship_dates["4.0"] - date(2026, 6, 21)).days) < 7
    assert not any(r.warnings or r.data.released for r in releases.readings.values())


def test_read_as_one_test_they_warn_and_offer_the_current_release():
    found = srgm.examine(SIX)
    assert len(found.releases) == 6
    assert found.guesses[0].alternatives[0].data == srgm.read_releases(SIX)["4.1"]


def test_a_given_ship_date_divides_test_from_field_and_adds_the_quiet_weeks_after():
    data = srgm.read_releases(SIX, {"4.0.1": date(2026, 8, 3), "v4.0": date(2026, 6, 21)})["4.0"]
    assert data.calendar.date_at(data.released) == date(2026, 6, 21)
    assert (data.released, round(data.end), data.failures[26:].sum()) == (26, 52, 0)


def test_releases_are_ordered_by_their_numbers():
    assert list(totals(export("Version", "1.10", "1.9.1", "2.0", "1.9"))) == ["1.9", "1.10", "2.0"]


def test_several_versions_count_in_each_release_and_none_goes_by_date():
    rows = ["1.0,", ",", "1.0,", "1.0.1,", '"1.0, 1.0.1, 2.0",', "2.0,", ",2.0", "2.0,", ","]
    content = export("Affects Version/s,Fix Version/s", *rows)
    assert totals(content) == {"1.0": 5, "2.0": 5}
    assert totals(content, unversioned="leave-out") == {"1.0": 4, "2.0": 4}
    releases = srgm.examine_releases(content)
    assert "no version" in releases.readings["2.0"].warnings[0]
    assert "1.0 shares 1 issue with other releases." in releases.notes


def test_a_planned_release_with_no_defects_is_left_out_aloud():
    releases = srgm.examine_releases(export("Type,Version", "Bug,1.0", "Bug,1.0", "Story,2.0"))
    assert (list(releases.readings), releases.current) == (["1.0"], "1.0")
    assert releases.ship_dates == {"1.0": None}
    assert releases.notes == ("Left out 2.0, which has no defects.",)


def test_a_current_release_that_has_gone_quiet_offers_the_later_end():
    reading = srgm.examine(export("Version", "1.0", "2.0", "2.0", "1.0", "1.0"), release="2.0")
    [guess] = reading.guesses
    assert (len(reading.data), guess.alternatives[0].data.failures.tolist()) == (2, [1, 1, 0, 0])


def test_fix_versions_that_overlap_in_time_are_one_test():
    found = srgm.examine(export("Fix Version/s", *["5.0", "5.1"] * 4))
    assert (len(found.releases), found.warnings) == (1, ())


def test_a_table_of_counts_has_releases_too():
    table = b"Release,Week,Defects\n1.0,1,7\n1.0,2,3\n2.0,1,5\n2.0,2,1"
    assert totals(table) == {"1.0": 10, "2.0": 6}


def test_a_file_with_no_versions_is_refused():
    with pytest.raises(srgm.InputError, match="No row has a version"):
        srgm.read_releases(INPUTS / "weekly.csv")


def test_a_new_release_among_others_is_not_advised_to_count_by_day():
    advice = 'Under three weeks gives very few rows. Count by day: give the period "day".'
    content = export("Version", "1.0", "2.0")
    assert advice in srgm.examine(content).notes
    assert advice not in srgm.examine_releases(content).readings["2.0"].notes
