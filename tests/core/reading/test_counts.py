from datetime import date

import pytest

from srgm_core import InputError
from tests.core.reading.files import MONDAY, question, read, reading

READS_AS_5_9_2 = [
    "Week,Defects,Open,Planned defects / 1,5,5,7 / 2,9,11,7 / 3,2,6,7",
    "Week,Cumulative,New / 1,5,5 / 2,14,9 / 3,16,2",
    "Week,Total defects,Defects / 3,16,2 / 2,14,9 / 1,5,5",
    "Week,Bugs fixed,Bugs found / 1,1,5 / 2,3,9 / 3,8,2",
    "Period,Created,Resolved / 2026-01-05,5,1 / 2026-01-12,9,3 / 2026-01-19,2,8",
    "Date found,Count / 2026-01-05,5 / 2026-01-12,9 / 2026-01-19,2",
    "Week,Defects,Status,Description / 1,5,ok,calm / 2,9,late,busy / 3,2,ok,calm",
    "Week,Number of defects,Defects per hour / 1,5,0.5 / 2,9,0.9 / 3,2,0.2",
    "Week,# Defects / 1,5 / 2,9 / 3,2",
    "Week,No. of bugs / 1,5 / 2,9 / 3,2",
    "Week,Defects / Week 3,2 / Week 2,9 / Week 1,5",
    "Week,Defects / W52,5 / W01,9 / W02,2",
    "Week,Defects / 0,5 / 1,9 / 2,2",
    "Week,Defects / 1,2 / 52,9 / 51,5",
    "Year,Week,Defects / 2025,52,5 / 2026,1,9 / 2026,2,2",
    "Week,Defects / 202552,5 / 202601,9 / 202602,2",
    "Month,Defects / Nov,5 / Dec,9 / Jan,2",
    "Month,Defects / Jan-26,2 / Dec-25,9 / Nov-25,5",
    "Week,Defects / 19 Jan,2 / 12 Jan,9 / 5 Jan,5",
    "Week,Defects / 5 Jan - 11 Jan,5 / 12 Jan - 18 Jan,9 / 19 Jan - 25 Jan,2",
    "Week,Defects / Jan 5-11,5 / Jan 12-18,9 / Jan 19-25,2",
    "Week,Defects / 46027,5 / 46034,9 / 46041,2",
    "Build,Defects / Build 101,5 / Build 107,9 / Build 120,2",
    "Build,Defects / 101,5 / 107,9 / 120,2",
    "Phase,Defects / Alpha,5 / Beta,9 / Candidate,2",
    "Week,Data / 1,5 / 2,9 / 3,2",
    "Week,Defects,Hours / ,pcs,h / 1,5,8 / 2,9,7 / 3,2,8",
    "Week,High,Low,Total / 1,1,4, / 2,0,9, / 3,2,0,",
    "Sprint,Defects / 25.5,5 / 25.6,9 / 26.1,2",
    "Sprint,Defects / R4 Sprint 3,2 / R4 Sprint 2,9 / R4 Sprint 1,5",
    "Week,Defects / Week 3 (19 Jan),2 / Week 2 (12 Jan),9 / Week 1 (5 Jan),5",
    "Woche;Fehler / 05.01;5 / 12.01;9 / 19.01;2",
    "t,n / 1,5 / 2,9 / 3,2",
    "Wiki,Kasoro / 1,5 / 2,9 / 3,2",
    ",Week,Defects / 0,1,5 / 1,2,9 / 2,3,2",
    ",Defects / 0,5 / 1,9 / 2,2",
    "Week,Defects / 1,1,5 / 2,2,9 / 3,3,2",
    "Project:,Apollo / Release:,4.2 /  / Week,Defects / 1,5 / 2,9 / 3,2 /  / Source: the test team",
    "Week,Defects / (no.),(count) / 1,5 / 2,9 / 3,2",
    "Week,Defects, / ,Found,Fixed / 1,5,0 / 2,9,4 / 3,2,7",
    "Week,Defects / 1,5 / 2,9 / Week,Defects / 3,2",
    "Week,Defects / 1,5 / 2,9 / January total,14 / 3,2 / Grand Total,16 / Average,5.3",
    "Week,Defects / 1,5 / 2,9 / 3,2 / ,16",
    "Row Labels,Count of Key / 1,5 / 2,9 / 3,2 / Grand Total,16",
    "Week,Critical,Minor,Total / 1,1,4,5 / 2,,9,9 / 3,2,,2 / 4,,,0 / 5,,,0",
    "Week,Defects,Hours / 1,5,8 / 2,9,8 / 3,2,7 / 4,0, / 5,0,",
    "time,cumulative failures / 0,0 / 1,5 / 2,14 / 3,16",
    "| Week | Defects | / |---|---| / | 1 | 5 | / | 2 | 9 | / | 3 | 2 |",
    "Test week   Defects found / 1           5 / 2           9 / 3           2",
    "sep=; / Week;Defects / 1;5 / 2;9 / 3;2",
    "Metric,Week 1,Week 2,Week 3,Total / Found,5,9,2,16 / Fixed,1,3,8,12",
    ",2026-01-05,2026-01-12,2026-01-19 / Defects,5,9,2 / Hours,10,12,9",
    "Defects / 5 / 9 / 2",
    "5,9,2",
    "[5, 9, 2]",
    '{"week": [1, 2, 3], "defects": [5, 9, 2]}',
    '{"2026-01-05": 5, "2026-01-12": 9, "2026-01-19": 2}',
    "週,不具合件数 / 1,5 / 2,9 / 3,2",
]


@pytest.mark.parametrize("text", READS_AS_5_9_2)
def test_ordinary_tables_need_no_options(text):
    data = read(text)
    assert (data.failures.tolist(), data.time.tolist()) == ([5, 9, 2], [1, 2, 3])


@pytest.mark.parametrize(
    ("header", "dates", "unit", "start", "time"),
    [
        ("Week", "05/01/2026 12/01/2026 19/01/2026", "week", MONDAY, [1, 2, 3]),
        ("Date", "02/03/2026 09/03/2026 16/03/2026", "week", date(2026, 3, 2), [1, 2, 3]),
        ("Month", "01/01/2026 01/02/2026 01/03/2026", "month", date(2026, 1, 1), [1, 2, 3]),
        ("Date", "2026-01-31 2026-02-28 2026-03-31", "month", date(2026, 1, 1), [1, 2, 3]),
        ("Month", "2025-12 2026-01 2026-02", "month", date(2025, 12, 1), [1, 2, 3]),
        ("Week", "2026-02 2026-03 2026-04", "week", MONDAY, [1, 2, 3]),
        ("Week ending", "2026-01-11 2026-01-18 2026-01-25", "week", MONDAY, [1, 2, 3]),
        ("Week ending", "2026-01-11 2026-01-18 2026-01-21", "week", MONDAY, [1, 2, 2 + 3 / 7]),
        ("Sprint start", "2026-01-05 2026-01-19 2026-02-02", "week", MONDAY, [2, 4, 6]),
        ("Day", "2026-01-08 2026-01-09 2026-01-12", "day", date(2026, 1, 8), [1, 2, 5]),
        ("Week", "26/01/05 26/01/12 26/01/19", "week", MONDAY, [1, 2, 3]),
    ],
)
def test_dates_give_the_calendar(header, dates, unit, start, time):
    rows = (f"{day},{count}" for day, count in zip(dates.split(), (5, 9, 2), strict=True))
    data = read(" / ".join([f"{header},Defects", *rows]))
    assert (data.calendar.unit, data.calendar.start) == (unit, start)
    assert data.time.tolist() == pytest.approx(time)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Date,Defects / 01/01/2026,5 / 01/02/2026,9 / 01/03/2026,2", "dates"),
        ("Week,Defects / 1,5 / 2,9 / 4,2", "missing"),
        ("Week,Defects / 1,5 / 2,- / 3,2", "missing"),
        ("Week,Defects / 2026-01-05,5 / 2026-01-12,9 / 2026-01-26,2", "missing"),
        ("Sprint,Defects / Sprint 1,5 / Sprint 2,9 / Sprint 4,2", "missing"),
        ("Date,Defects / 2026-01-05,5 / 2026-01-06,9 / 2026-01-10,2 / 2026-01-13,1", "missing"),
        ("5 / 9 /  / 2 / 1", "missing"),
        ("Week,Defects / 1,2 / 2,5 / 3,9", "values"),
        ("Defects / 3 / 6 / 44 / 63 / 75 / 88 / 41 / 146 / 154 / 162", "values"),
        ("Defects,Hours / 5,10 / 9,21 / 2,30 / 4,42 / 1,50", "effort_values"),
        ("Week\tDefects\tHours / 1\t5\t1,250 / 2\t2\t980", "decimal"),
        ("Week,UI bugs,API bugs / 1,5,1 / 2,2,3", "columns"),
        ("Week,Alpha,Beta / 1,5,1 / 2,2,3", "columns"),
        ("Week,New,Cumulative / 1,5,5 / 2,9,14 / 3,2,16 / 4,1,17 / 5,3,22", "columns"),
        ("Tester,Defects / A,5 / B,2", "columns"),
        ("10 / 18 / 32 / 49 / 64 / 86 / 105 / 132 / 167", "columns"),
        ("1,10,10 / 2,8,18 / 3,14,32", "columns"),
    ],
)
def test_an_ambiguous_table_asks_and_every_answer_moves_on(text, option):
    asked = question(text)
    assert {name for choice in asked.choices for name in choice.options} == {option}
    assert read(text, **asked.choices[0].options).total > 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Week,Defects / 1,5 / 2,2.5", 'Row 3, column "Defects": "2.5" is not a whole number'),
        ("Week,Defects / 1,5 / 2,9 / 2,4", 'Row 4, column "Week": "2" is also in row 3'),
        ("Week,Defects / 1,5 / 2,9 / 30,4 / 4,1 / 5,1", '"4" is out of order'),
        ("Week,Defects / 1,5 / ,9 / 3,4", 'Row 3, column "Week": the period is blank'),
        ("Week,Defects / 1,5 / 2,9 / 3,many", '"many" is not a number'),
        ("Week,Defects / Week 1,five / Week 2,9 / Week 3,1", '"five" is not a number'),
        ("Week,Defects / Week 1,5 / Week 2,9 / Week 3,few", '"few" is not a number'),
        ("Week,Defects / 1,5 / 2,1,234 / 3,4", "Row 3 has more cells than the header"),
        ("Week,Defects / 2026-02-23,5 / 2026-02-30,9", '"2026-02-30" is not a date'),
        (
            "Week,Defects / 2026-01-05,5 / 2026-01-12,9 / 2025-01-19,2 / 2026-01-26,1",
            "out of order",
        ),
        ("Component,Defects / UI,5 / API,2", "not periods of time"),
        ("Week,Test hours / 1,5 / 2,2", "No column of defect counts"),
        ("Week starting,Defects found", "No rows of data"),
        ("Week,Defects found / 2026-01-05, / 2026-01-12,", "blank"),
        ('Week,Defects,Note / 1,5,"open / 2,9,x / 3,2,y', "quotation mark"),
        ("Week,Defects / 1,5 / 2,9 / 3,2 / Release 2 / Week,Defects / 1,4 / 2,1", "Row"),
    ],
)
def test_an_error_names_the_cell(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_each_meaning_of_a_missing_week():
    text = "Week,Defects / 2026-01-05,5 / 2026-01-19,9 / 2026-01-26,2"
    assert read(text, missing="zero").failures.tolist() == [5, 0, 9, 2]
    assert read(text, missing="untested").effort.tolist() == [1, 0, 1, 1]
    assert read(text, missing="merge").time.tolist() == [1, 3, 4]
    undated = read("Week,Defects / 1,5 / 3,9 / 4,2", missing="untested")
    assert (undated.time.tolist(), undated.labels) == ([1, 2, 3], ("Week 1", "Week 3", "Week 4"))


def test_optional_columns_are_filled():
    data = read(
        "Week;Found;Fixed to date;Person-days;Coverage %;Critical;Minor / "
        "1;5;1;2,5;40%;1;4 / 2;9;4;3;55%;0;9 / 3;2;12;1,5;60%;2;0"
    )
    assert data.fixed.tolist() == [1, 3, 8]
    assert (data.effort.tolist(), data.effort_unit) == ([2.5, 3, 1.5], "person-day")
    assert data.coverage.tolist() == [0.4, 0.55, 0.6]
    assert data.groups["severity"]["Critical"].tolist() == [1, 0, 2]


def test_effort_beside_running_totals_is_one_too():
    data = read("Week,CPU hours,Cumulative defects / 1,500,16 / 2,950,24 / 3,1400,27 / 4,1900,33")
    assert data.effort.tolist() == [500, 450, 450, 500]


def test_columns_that_add_up_to_the_total_are_components():
    data = read("Week,UI,API,Total / 1,2,3,5 / 2,1,8,9 / 3,2,0,2")
    assert (data.total, data.groups["component"]["API"].tolist()) == (16, [3, 8, 0])


def test_a_row_for_each_severity_is_gathered_and_can_be_filtered():
    text = "Week,Severity,Count,Hours / 1,High,1,8 / 1,Low,4,8 / 2,Low,9,6 / 3,High,2,7"
    assert (read(text).failures.tolist(), read(text).effort.tolist()) == ([5, 9, 2], [8, 6, 7])
    assert read(text, severity="high").failures.tolist() == [1, 0, 2]


def test_an_effort_column_with_a_hole_is_left_out_aloud():
    found = reading("Week,Defects,Hours / 1,5,8 / 2,9, / 3,2,7")
    assert found.data.effort is None
    assert 'Row 3, column "Hours" is blank' in found.notes[0]


def test_a_totals_row_that_disagrees_is_pointed_out():
    assert "add up to 14" in reading("Week,Defects / 1,9 / 2,5 / Total,30").notes[0]


def test_the_last_day_shortens_the_last_week_and_the_start_drops_earlier_ones():
    text = "Week,Defects / 2026-01-05,5 / 2026-01-12,9 / 2026-01-19,2"
    data = read(text, start="2026-01-12", as_of=date(2026, 1, 20))
    assert (data.failures.tolist(), data.calendar.start) == ([9, 2], date(2026, 1, 12))
    assert data.end == pytest.approx(1 + 2 / 7)


def test_thousands_in_counts():
    assert read("Woche;Fehler / 1;1.250 / 2;980").failures.tolist() == [1250, 980]
    assert read('Week,Bugs / 1,"1,250" / 2,980').failures.tolist() == [1250, 980]
    assert read("Week;Bugs;Hours / 1;1.250;2,5 / 2;980;3").failures.tolist() == [1250, 980]


@pytest.mark.parametrize("counts", [[4], [0, 0, 0], [3, 3, 3], [0, 1, 0]])
def test_the_smallest_tables(counts):
    rows = (f"{week},{count}" for week, count in enumerate(counts, 1))
    assert read(" / ".join(["Week,Defects", *rows])).failures.tolist() == counts


def test_the_users_choice_of_column_stands():
    text = "Week,Defects,Escapes / 1,5,2 / 2,2,1"
    assert read(text, columns={"Escapes": "found"}).failures.tolist() == [2, 1]
    with pytest.raises(InputError, match='no column "Nope"'):
        read(text, columns={"Nope": "found"})


@pytest.mark.parametrize(
    "options", [{"colour": 1}, {"dates": "x"}, {"start": "soon"}, {"encoding": "hex"}, {"end": []}]
)
def test_a_bad_option_is_an_input_error(options):
    with pytest.raises(InputError, match=next(iter(options))):
        read("Defects / 1", **options)


def test_a_row_marked_as_unfinished_is_pointed_out():
    assert "unfinished" in reading("Week,Defects / 1,9 / 2,5 / 3 (partial),1").notes[0]
