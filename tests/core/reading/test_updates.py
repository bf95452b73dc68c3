"""The weekly routine: read as before, compare, and edit."""

import pytest

import srgm_core as srgm
from srgm_core import InputError
from srgm_core.reading import (
    Question,
    attempt_as_before,
    changes_between,
    edited,
    headers_of,
    next_row,
    rows_of,
)
from tests.core.reading.files import INPUTS, read, reading


def again(text, before):
    return attempt_as_before(text.replace(" / ", "\n").encode(), before).outcome


def test_choices_carry_over_but_the_last_day_does_not():
    text = "ID,Severity,Created / 1,High,2026-01-05 / 2,Low,2026-01-06"
    before = reading(text, severity="High", as_of="2026-01-07").to_dict()
    assert again(text + " / 3,High,2026-01-13", before).data.failures.tolist() == [1, 1]


def test_what_the_last_file_showed_answers_a_question():
    before = reading("ID,Created / 1,13/01/2026").to_dict()
    assert again("ID,Created / 1,02/03/2026 / 2,09/03/2026", before).data.failures.tolist() == [
        1,
        1,
    ]


def test_one_row_does_not_settle_whether_counts_are_running_totals():
    before = reading("Week,Defects / 1,3").to_dict()
    assert isinstance(again("Week,Defects / 1,3 / 2,7", before), Question)


@pytest.mark.parametrize(
    "before",
    [
        {},
        {"options": 3},
        {"options": {"gone": 1}},
        {"options": {"values": "running-total"}, "columns": {"Sum": "found"}},
    ],
)
def test_another_kind_of_file_is_read_afresh(before):
    assert again("Week,Defects / 1,7 / 2,3", before).data.total == 10


def test_weeks_are_compared_by_date():
    old = read("Week,Defects / 2026-01-05,9 / 2026-01-12,5 / 2026-01-19,2")
    new = read("Week,Defects / 2026-01-12,5 / 2026-01-19,4 / 2026-01-26,1")
    assert [(change.name, change.kind) for change in changes_between(old, new)] == [
        ("Week of 5 Jan 2026", "removed"),
        ("Week of 19 Jan 2026", "changed"),
        ("Week of 26 Jan 2026", "new"),
    ]


@pytest.mark.parametrize(
    ("text", "name", "end"),
    [
        ("Week,Defects / 2026-01-05,9 / 2026-01-12,5", "Week of 19 Jan 2026", 3),
        ("Month,Defects / 2026-01,9 / 2026-02,5", "Mar 2026", 3),
        ("Sprint,Defects / Sprint 8,9 / Sprint 9,5", "Sprint 10", 3),
        ("Day,Defects / 2026-01-08,9 / 2026-01-09,5 / 2026-01-12,0", "13 Jan 2026", 6),
        (
            "Day,Defects / 2026-01-09,9 / 2026-01-12,1 / 2026-01-13,2 / 2026-01-14,1 / "
            "2026-01-15,0 / 2026-01-16,1",
            "19 Jan 2026",
            11,
        ),
        ("Hours,Defects / 56,9 / 112,5", "To hour 168", 168),
    ],
)
def test_the_next_row_follows_on(text, name, end):
    data = read(text)
    rows = rows_of(data)
    longer = edited(data, [*rows, next_row(data, rows) | {"found": "4"}])
    assert (rows_of(longer)[-1]["name"], longer.end, longer.total) == (name, end, 18)


def test_an_unfinished_week_must_be_finished_before_another_is_added():
    data = read("ID,Created / 1,2026-01-05 / 2,2026-01-13")
    first, last = rows_of(data)
    added = next_row(data, [first, last]) | {"found": 0}
    with pytest.raises(InputError, match="Week of 12 Jan 2026 was unfinished"):
        edited(data, [first, last, added])
    assert edited(data, [first, last | {"length": "1"}, added]).time.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("", "type a number"),
        ("lots", '"lots" is not a number'),
        ("-1", "too small"),
        ("1.5", "whole"),
        ("1", "add up to more"),
    ],
)
def test_a_bad_cell_is_named(cell, words):
    data = read("Week,High,Low / 1,4,5 / 2,2,1")
    first, last = rows_of(data)
    with pytest.raises(InputError, match=f"Week 2.*{words}"):
        edited(data, [first, last | {"found": cell}])


@pytest.mark.parametrize(
    "name",
    [
        "azure.csv",
        "jira.csv",
        "weekly_effort.csv",
        "sprints.csv",
        "casre_counts.dat",
        "sfrat_times.csv",
    ],
)
def test_the_table_that_is_shown_reads_back_when_downloaded(name):
    data = srgm.read(INPUTS / name)
    lines = [headers_of(data).values(), *(row.values() for row in reversed(rows_of(data)))]
    back = read("\n".join(",".join(map(str, line)) for line in lines))
    assert (back.failures.tolist(), back.calendar) == (data.failures.tolist(), data.calendar)
    assert back.time.tolist() == pytest.approx(data.time.tolist())
    assert back.fixed is None if data.fixed is None else back.fixed.tolist() == data.fixed.tolist()


SEVERITIES = {"severity": {"Blocker": [2, 1], "Minor": [3, 3]}}


def open_counts(data):
    return [data.open_count(severity) for severity in (None, "Blocker", "Minor")]


def test_fixes_by_severity_are_edited_with_the_rest():
    fixes = {"severity": {"Blocker": [1, 0], "Minor": [1, 3]}}
    data = srgm.FailureData.from_counts([5, 4], fixed=[2, 3], groups=SEVERITIES, fixed_groups=fixes)
    first, last = rows_of(data)
    added = next_row(data, [first, last]) | {"found": 1, "severity/Minor": 1, "fixed": 2}
    assert open_counts(edited(data, [first, last, added])) == [3, 2, 3]
    assert headers_of(data)["fixed/severity/Blocker"] == "Blocker fixed"
    named = added | {"fixed/severity/Blocker": 2}
    assert open_counts(edited(data, [first, last, named])) == [3, 0, 3]
    assert open_counts(edited(data, [first])) == [3, 1, 2]
    with pytest.raises(InputError, match="by severity add up to more than the defects fixed"):
        edited(data, [first, last | {"fixed": 2}])


def test_open_counts_from_statuses_outlast_an_edit():
    still_open = {"severity": {"Blocker": 2, "Minor": 1}}
    data = srgm.FailureData.from_counts(
        [5, 4], groups=SEVERITIES, open_now=3, open_groups=still_open
    )
    first, last = rows_of(data)
    added = next_row(data, [first, last]) | {"found": 4, "severity/Blocker": 1}
    assert open_counts(edited(data, [first, last, added])) == [7, 3, 1]
    assert open_counts(edited(data, [first])) == [3, 2, 1]
    assert open_counts(edited(data, [first | {"severity/Blocker": 0}, last])) == [3, 1, 1]


@pytest.mark.parametrize("still_open", [{"Blocker": 0, "Minor": 1}, {"Minor": 1}])
def test_a_removed_defect_does_not_cancel_an_added_one(still_open):
    data = srgm.FailureData.from_counts(
        [5, 4], groups=SEVERITIES, open_now=1, open_groups={"severity": still_open}
    )
    first, last = rows_of(data)
    assert edited(data, [first, last]) == data
    downgraded = first | {"severity/Blocker": 1, "severity/Minor": 4}
    added = next_row(data, [first, last]) | {"found": 1, "severity/Blocker": 1}
    assert open_counts(edited(data, [downgraded, last, added])) == [3, 1, 2]


def test_a_removed_fix_reopens_a_defect_unless_a_defect_is_removed_too():
    data = srgm.FailureData.from_counts([30, 11], fixed=[12, 11], open_now=15)
    first, last = rows_of(data)
    assert edited(data, [first]).open_count() == 15
    assert edited(data, [first, last | {"fixed": 9}]).open_count() == 17
    assert edited(data, [first, last | {"fixed": 13}]).open_count() == 13


def test_open_defects_that_no_row_holds_outlast_an_edit():
    data = srgm.FailureData.from_counts([5], open_now=9, open_groups={"severity": {"Blocker": 2}})
    [row] = rows_of(data)
    assert edited(data, [row]) == data
    assert open_counts(edited(data, [row | {"found": 7}])) == [11, 2, 0]
