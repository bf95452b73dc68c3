"""Failure times, workbooks, and the files of SFRAT, C-SFRAT, CASRE and SRATS."""

import pytest

import srgm_core as srgm
from srgm_core.reading import Question
from tests.core.reading.files import INPUTS, read, xlsx


@pytest.mark.parametrize(
    "text",
    [
        "FN,IF / 1,10 / 2,8 / 3,0 / 4,14",
        "FT / 10 / 18 / 18 / 32",
        "Time / 10 / 18 / 18 / 32",
        "Failure time (min) / 10 / 18 / 18 / 32",
        "indicator,note,time,fault / 1,a,10,0 / 1,b,8,0 / 1,c,0,0 / 1,d,14,0",
        "Failure number,Failure time (hours) / 4,32 / 3,18 / 2,18 / 1,10",
        "No,Time between failures / 4,14 / 3,0 / 2,8 / 1,10",
        "Failure,Time since last failure,Cumulative time / 1,10,10 / 2,8,18 / 3,0,18 / 4,14,32",
        "Time,Cumulative failures / 10,1 / 18,2 / 18,3 / 32,4",
        "Failure number,Time / 1,10 / 2,18 / 3,18 / 4,32",
        "Minutes / 1 10 1 / 2 8 2 / 3 0 1 / 4 14 1",
        "time,fault,type / 10,0,1 / 8,0,1 / 0,0,1 / 14,0,1",
        "10,0,1 / 8,0,1 / 0,0,1 / 14,0,1",
    ],
)
def test_failure_times_and_gaps(text):
    data = read(text)
    assert (data.kind, data.time.tolist()) == ("times", [10, 18, 18, 32])


def test_fractions_with_no_header_are_times_or_gaps():
    assert read("1,5 / 4 / 7,25").time.tolist() == [1.5, 4, 7.25]
    assert read("1.5 / 4.25 / 0.25").time.tolist() == [1.5, 5.75, 6]


def test_a_time_that_falls_is_named():
    with pytest.raises(srgm.InputError, match='Row 4, column "FT": the time falls from 18 to "12"'):
        read("FT / 10 / 18 / 12 / 32")


def test_the_end_of_the_test_can_be_given():
    assert read("FT / 10 / 18", end=40).end == 40


@pytest.mark.parametrize(
    ("text", "time", "effort"),
    [
        ("T,FC / 1,5 / 2,9 / 3,2", [1, 2, 3], None),
        ("T,CFC / 10,5 / 25,14 / 30,16", [10, 25, 30], None),
        ("FC,test cases,blocks / 5,3,57.5 / 9,2,1.5 / 2,6,2.5", [1, 2, 3], [3, 2, 6]),
        ("1,5,1.5,0.25 / 2,9,7.5,1 / 3,2,5,0.5", [1, 2, 3], [1.5, 7.5, 5]),
        ("time,kVec,, / 1,5,1.5,0.25 / 2,9,7.5,1 / 3,2,5,0.5", [1, 2, 3], [1.5, 7.5, 5]),
        ("time,fault,indicator / 7,5,0 / 7,9,0 / 3,1,1", [7, 14, 17], None),
        ("time,fault / 1,5 / 1,9 / 1,2", [1, 2, 3], None),
        ("time,fault / 1,5 / 2,9 / 3,2", [1, 2, 3], None),
        ("Days / 1 5 7.0 1 / 2 9 7.0 1 / 3 2 3.5 1", [7, 14, 17.5], None),
        ("Weeks / 1 5 / 2 9 / 3 2", [1, 2, 3], None),
    ],
)
def test_counts(text, time, effort):
    data = read(text)
    assert (data.failures.tolist(), data.time.tolist()) == ([5, 9, 2], time)
    assert effort == (None if data.effort is None else data.effort.tolist())


def test_casre_keeps_its_severities_and_its_unit():
    data = srgm.read(INPUTS / "casre_counts.dat")
    assert data.calendar.unit == "hour"
    assert data.groups["severity"]["Severity 2"][:3].tolist() == [1, 1, 12]


TIMES = [["FN", "IF", "FT"], [1, 10, 10], [2, 8, 18]]
COUNTS = [["T", "FC", "CFC"], [1, 5, 5], [2, 2, 7]]


def test_a_workbook_with_a_data_set_a_sheet_asks_which():
    book = xlsx({"Read me": [["Two systems"]], "One": TIMES, "Two": COUNTS})
    with pytest.raises(Question) as asked:
        srgm.read(book)
    assert [c.label for c in asked.value.choices] == [
        "One (2 failure times)",
        "Two (2 periods, 7 defects)",
    ]
    assert srgm.read(book, sheet="Two").total == 7


def test_summaries_and_hidden_sheets_are_no_rivals():
    summary = [["Severity", "Defects"], ["High", 3], ["Low", 4]]
    book = xlsx({"Summary": summary, "Old": TIMES, "Data": COUNTS, "Empty": []}, hidden=["Old"])
    assert srgm.read(book).total == 7


def test_a_bad_cell_is_no_reason_to_read_another_sheet():
    book = xlsx({"Data": [*COUNTS, [3, -1, 6]], "Scratch": [[3], [1], [2]]})
    with pytest.raises(srgm.InputError, match="below zero"):
        srgm.read(book)
