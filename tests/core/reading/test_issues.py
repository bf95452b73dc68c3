"""Invented issues, in the layouts that each tracker exports."""

import json
from datetime import date

import pytest

import srgm_core as srgm
from srgm_core.reading import examine
from tests.core.reading.files import INPUTS, question, read, reading, xlsx

DAYS = [date(2026, 2, day) for day in (2, 4, 10, 16, 17, 18)]
OTHER_WORK, REJECTED = 4, 5
COUNTS = [2, 1, 1]


def export(header, row, spelling, kinds, outcomes):
    """Four defects, one issue of another type, and one that was rejected."""
    rows = [
        row.format(
            n=n + 1,
            day=day.strftime(spelling),
            kind=kinds[n == OTHER_WORK],
            outcome=outcomes[n == REJECTED],
        )
        for n, day in enumerate(DAYS)
    ]
    return "\n".join([header, *reversed(rows)])


JIRA = "A title,APP-{n},{kind},{outcome},{day}"
EXPORTS = {
    "Jira": (
        "Summary,Issue key,Issue Type,Resolution,Created",
        JIRA,
        "%d/%b/%y 9:05 AM",
        ("Bug", "Story"),
        ("", "Cannot Reproduce"),
    ),
    "Jira de": (
        "Zusammenfassung,Vorgangsschlüssel,Vorgangstyp,Lösung,Erstellt",
        JIRA,
        "%d.%m.%Y 09:05",
        ("Fehler", "Aufgabe"),
        ("Fertig", "Duplikat"),
    ),
    "Jira fr": (
        "Résumé,Clé de ticket,Type de ticket,Résolution,Création",
        JIRA,
        "%d/févr./%y 9:05 AM",
        ("Bogue", "Tâche"),
        ("Terminé", "Doublon"),
    ),
    "Jira es": (
        "Resumen,Clave de incidencia,Tipo de Incidencia,Resolución,Creada",
        JIRA,
        "%d/feb/%y 9:05 a. m.",
        ("Error", "Tarea"),
        ("Listo", "Duplicada"),
    ),
    "Jira ru": (
        "Тема,Ключ проблемы,Тип задачи,Решение,Создано",
        JIRA,
        "%d/фев/%y 9:05",
        ("Ошибка", "Задача"),
        ("Готово", "Дубликат"),
    ),
    "Jira ja": (
        "要約,課題キー,課題タイプ,解決状況,作成日",
        JIRA,
        "%Y/%m/%d 9:05",
        ("バグ", "タスク"),
        ("完了", "重複"),
    ),
    "Jira zh": (
        "概要,问题关键字,问题类型,解决结果,创建日期",
        JIRA,
        "%d/二月/%y 9:05 上午",
        ("故障", "任务"),
        ("完成", "重复"),
    ),
    "GitHub": (
        "number,title,labels,state_reason,html_url,created_at",
        '{n},A title,"{kind}",{outcome},x,{day}',
        "%Y-%m-%dT09:05:00Z",
        ("ui,kind/bug", "not a bug"),
        ("completed", "duplicate"),
    ),
    "GitLab": (
        "Title,Issue ID,Type,Created At (UTC),Labels",
        'A title,{n},Issue,{day},"{kind},{outcome}"',
        "%Y-%m-%d 09:05:00",
        ("type::bug", "type::feature"),
        ("ui", "resolution::invalid"),
    ),
    "Azure DevOps": (
        "ID,Work Item Type,Title 1,Reason,Created Date",
        "{n},{kind},A title,{outcome},{day}",
        "%m/%d/%Y 9:05:00 AM",
        ("Bug", "User Story"),
        ("Verified", "As Designed"),
    ),
    "Bugzilla": (
        "bug_id,bug_severity,resolution,short_desc,opendate",
        "{n},{kind},{outcome},A title,{day}",
        "%Y-%m-%d 09:05:00",
        ("normal", "enhancement"),
        ("---", "WORKSFORME"),
    ),
    "Redmine": (
        "#,Tracker,Status,Subject,Start date,Created",
        "{n},{kind},{outcome},A title,01/01/2026,{day}",
        "%m/%d/%Y 09:05 AM",
        ("Bug", "Feature"),
        ("New", "Rejected"),
    ),
    "Redmine de": (
        "#;Tracker;Status;Thema;Angelegt",
        "{n};{kind};{outcome};Ein Titel;{day}",
        "%d.%m.%Y 09:05",
        ("Fehler", "Feature"),
        ("Neu", "Abgewiesen"),
    ),
    "Mantis": (
        "Id,Project,Severity,Reproducibility,Category,Date Submitted,Summary,Resolution",
        "000{n},App,{kind},unable to reproduce,General,{day},A title,{outcome}",
        "%Y-%m-%d",
        ("minor", "feature"),
        ("won't fix", "no change required"),
    ),
    "List": (
        "Defect ID,Date,Type,Status",
        "D-{n},{day},{kind},{outcome}",
        '"%A, %B %d, %Y"',
        ("Defect", "Change request"),
        ("Open", "Not a bug"),
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_trackers_table(name):
    found = examine(export(*EXPORTS[name]).encode())
    assert found.data.failures.tolist() == COUNTS
    assert found.data.calendar.start == DAYS[0]
    assert found.layout.startswith(name.split()[0])
    assert (
        found.notes[0]
        == "6 issues: 4 defects counted, 1 of another type and 1 duplicate or invalid left out."
    )
    assert "title" not in json.dumps(found.to_dict()).lower()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Jira de", "cp1252"),
        ("Jira fr", "mac-roman"),
        ("Jira ru", "cp1251"),
        ("Jira ru", "koi8-r"),
        ("Jira ja", "cp932"),
        ("Jira zh", "gb18030"),
        ("Jira es", "utf-16-be"),
    ],
)
def test_the_encoding_is_the_one_under_which_the_headers_make_sense(name, encoding):
    assert srgm.read(export(*EXPORTS[name]).encode(encoding)).failures.tolist() == COUNTS


def records(make):
    kinds = ["Task" if n == OTHER_WORK else "Bug" for n in range(len(DAYS))]
    return [
        make(n, f"{DAYS[n]}T09:05:00Z", kind, "Duplicate" * (n == REJECTED))
        for n, kind in enumerate(kinds)
    ]


GITHUB = records(
    lambda n, day, kind, outcome: {
        "number": n,
        "user": {"login": "someone"},
        "labels": [{"id": 1, "name": "bug"}],
        "state_reason": outcome or None,
        "created_at": day,
        **({"pull_request": {"url": "x"}} if kind == "Task" else {}),
    }
)
JSON_EXPORTS = {
    "GitHub's API": json.dumps(GITHUB),
    "pages, one after another": json.dumps(GITHUB[:2]) + json.dumps(GITHUB[2:]),
    "a list of pages": json.dumps([GITHUB[:2], GITHUB[2:]]),
    "an issue a line": "\n".join(map(json.dumps, GITHUB)),
    "GitHub's issue types": json.dumps(
        records(
            lambda n, day, kind, outcome: {
                "createdAt": day,
                "issueType": {"name": kind},
                "labels": [],
                "stateReason": outcome,
            }
        )
    ),
    "Jira's API": json.dumps(
        {
            "total": 6,
            "issues": records(
                lambda n, day, kind, outcome: {
                    "key": f"A-{n}",
                    "fields": {
                        "created": day.replace("Z", ".000+0100"),
                        "issuetype": {"name": kind},
                        "resolution": {"name": outcome},
                    },
                }
            ),
        }
    ),
    "Azure's API": json.dumps(
        {
            "value": records(
                lambda n, day, kind, outcome: {
                    "id": n,
                    "fields": {
                        "System.CreatedDate": day,
                        "System.WorkItemType": kind,
                        "System.Reason": outcome,
                    },
                }
            )
        }
    ),
    "Bugzilla's API": json.dumps(
        {
            "bugs": records(
                lambda n, day, kind, outcome: {
                    "id": n,
                    "creation_time": day,
                    "type": kind.replace("Bug", "defect"),
                    "resolution": outcome,
                }
            )
        }
    ),
}


@pytest.mark.parametrize("name", JSON_EXPORTS)
def test_each_shape_of_json(name):
    assert read(JSON_EXPORTS[name]).failures.tolist() == COUNTS


@pytest.mark.parametrize(
    ("table", "row", "cell"),
    [
        (
            "<html><table><tr><td>Search</td></tr></table><table>{}</table>",
            "<tr>{}</tr>",
            "<td><a>{}</a></td>",
        ),
        (
            '<?xml version="1.0"?><Workbook><Table>{}</Table></Workbook>',
            "<Row>{}</Row>",
            "<Cell><Data>{}</Data></Cell>",
        ),
    ],
)
def test_excel_exports_that_are_markup(table, row, cell):
    lines = export(*EXPORTS["Jira"]).splitlines()
    rows = (row.format("".join(map(cell.format, line.split(",")))) for line in lines)
    assert read(table.format("".join(rows))).failures.tolist() == COUNTS


def test_an_export_in_a_workbook():
    rows = [line.split(",") for line in export(*EXPORTS["Jira"]).splitlines()]
    assert srgm.read(xlsx({"About": [["Made by a plug-in"]], "Issues": rows})).total == 4


FULL = (
    "Key,Type,Priority,Component/s,Component/s,Affects Version/s,Created,Resolved / "
    "A-1,Bug,High,UI,API,1.0,2026-01-28,2026-02-03 / "
    "A-2,Bug,Low,API,,2.0,2026-02-03,2026-02-04 / "
    "A-3,Bug,Low,UI,,2.0,2026-02-10, / "
    "A-4,Task,Low,UI,,2.0,2026-02-18,"
)


def test_fixes_groups_and_the_unfinished_last_week():
    data = read(FULL)
    assert data.failures.tolist() == [1, 1, 1, 0]
    assert data.fixed.tolist() == [0, 2, 0, 0]
    assert data.groups["severity"]["Low"].tolist() == [0, 1, 1, 0]
    assert data.groups["component"]["UI"].tolist() == [1, 0, 1, 0]
    assert data.end == pytest.approx(3 + 3 / 7)


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({"type": "*"}, [1, 1, 1, 1]),
        ({"type": ["task"]}, [1]),
        ({"severity": "High"}, [1, 0, 0, 0]),
        ({"component": "API"}, [1, 1, 0, 0]),
        ({"version": "1.0"}, [1]),
        ({"start": "2026-02-03"}, [1, 1, 0]),
        ({"as_of": "2026-02-08"}, [1, 1]),
        ({"as_of": "2026-03-01"}, [1, 1, 1, 0, 0]),
        ({"period": "month"}, [1, 2]),
        ({"period": "day", "as_of": "2026-02-03"}, [1, 0, 0, 0, 0, 0, 1]),
    ],
)
def test_filters_and_bins(options, counts):
    assert read(FULL, **options).failures.tolist() == counts


def test_a_filter_that_matches_nothing_lists_what_there_is():
    with pytest.raises(srgm.InputError, match='"Low" and "High"'):
        read(FULL, severity="Urgent")


def test_late_edits_add_no_quiet_weeks():
    found = reading("ID,Created,Updated / 1,2026-01-05,2026-09-01 / 2,2026-01-13,2026-01-14")
    assert found.data.time.tolist() == [1, 2]
    assert "edited until 1 Sep 2026" in found.notes[-1]


def test_an_issue_listed_twice_counts_once():
    assert read("ID,Created / 1,2026-01-05 / 2,2026-01-05 / 1,2026-01-05").total == 2


def test_a_bare_list_of_dates_is_one_defect_a_row():
    assert read("2026-01-05 / 2026-01-05 / 2026-01-13").failures.tolist() == [2, 1]


def test_day_or_month_first_is_asked_unless_another_column_tells():
    text = "ID,Created,Updated / 1,03/02/2026,04/02/2026 / 2,10/02/2026,{}/02/2026"
    assert question(text.format(11)).choices[1].label == "Month first: 2 Mar 2026"
    assert read(text.format(13)).failures.tolist() == [1, 1]


def test_unknown_types_and_unknown_date_columns_are_asked_about():
    assert question("ID,Type,Created / 1,UI,2026-01-05 / 2,Logic,2026-01-06").choices[
        0
    ].options == {"type": ["*"]}
    text = "Nambari,Imeundwa,Imesasishwa / K-1,2026-01-05,2026-02-02 / K-2,2026-01-13,2026-02-02"
    assert read(text, **question(text).choices[0].options).failures.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("Issue key,Summary,Updated,Due date / A-1,x,2026-01-05,2026-01-09", "In Jira"),
        ("#,Tracker,Status,Subject,Updated / 1,Bug,New,x,01/15/2026 09:00 AM", "All Columns"),
        ("ID,Work Item Type,Title,State / 1,Bug,x,New / 2,Bug,y,New", "Column options"),
        ('[{"number": 1, "title": "x", "updatedAt": "2026-01-05T09:00:00Z"}]', "gh issue list"),
        (
            "7\tOPEN\tA title\tbug\t2026-01-05 / 6\tOPEN\tMore\tbug\t2026-01-13",
            "last updated will not do",
        ),
        ("Updated / 2026-01-05 / 2026-01-13", "last edited"),
    ],
)
def test_updated_is_never_the_day_a_defect_was_found(text, cure):
    with pytest.raises(srgm.InputError, match=cure):
        read(text)


def test_updated_cannot_even_be_chosen():
    with pytest.raises(srgm.InputError, match="last edited"):
        srgm.read(INPUTS / "bad_no_created_date.csv", columns={"Changed": "created"})


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ("13/01/2026 01/14/2026 15/01/2026", '"01/14/2026" is not a day-first date'),
        ("2026-01-05 yesterday 2026-01-06", 'Row 3, column "Created": "yesterday" is not a date'),
        ("2026-05-01 2026-06-01 13/01/2026 14/01/2026", "swapped their day and month"),
    ],
)
def test_dates_that_cannot_all_be_right_are_refused(dates, words):
    rows = (f"{n},{day}" for n, day in enumerate(dates.split()))
    with pytest.raises(srgm.InputError, match=words):
        read(" / ".join(["ID,Created", *rows]))


def test_one_stray_byte_does_not_garble_the_headers():
    content = (INPUTS / "jira_pt.csv").read_bytes().replace(b"Item 36", b"\xe9")
    assert srgm.read(content).total == 31


def test_types_and_duplicates_are_known_by_their_values_under_unknown_headers():
    header = "Muhtasari,Issue key,Aina,Suluhisho,Created"
    text = export(header, JIRA, "%Y-%m-%d", ("Bug", "Story"), ("Done", "Duplicate"))
    assert read(text).failures.tolist() == COUNTS


def test_rows_with_a_count_are_not_single_issues():
    text = "Date found,Severity,Status,Count / 2026-01-05,Low,Open,5 / 2026-01-12,Low,Open,2"
    assert read(text).failures.tolist() == [5, 2]
    assert read("Bug,Created / 101,2026-01-05 / 107,2026-01-12").failures.tolist() == [1, 1]


def test_an_export_of_open_issues_only_is_pointed_out():
    rows = (f"{n},Open,2026-01-05" for n in range(12))
    assert "still open" in " ".join(reading(" / ".join(["ID,State,Created", *rows])).notes)
