"""Invented issues, in the layouts that each tracker exports."""

import json
from datetime import date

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
