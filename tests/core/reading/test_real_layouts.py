"""Invented issues under the headers, words and quirks of real exports."""

from datetime import date, datetime

import pytest

import srgm_core as srgm
from tests.core.reading.exports import COUNTS, EXPORTS, export
from tests.core.reading.files import question, read, reading, xlsx

# From Redmine 5.0's locale files: tracker, status, created; bug, feature; new, rejected.
REDMINE = [
    "Fronta;Stav;Vytvořeno;Chyba;Požadavek;Nový;Odmítnutý",
    "Ärendetyp;Status;Skapad;Bugg;Funktionalitet;Ny;Avslagen",
    "Tracker;Stato;Creato;Segnalazione;Funzione;Nuovo;Rifiutato",
    "Tracker;Status;Aangemaakt op;Bug;Feature;Nieuw;Afgewezen",
    "Typ zagadnienia;Status;Data utworzenia;Błąd;Zadanie;Nowy;Odrzucony",
    "İş tipi;Durum;Oluşturulma;Hata;Özellik;Yeni;Reddedildi",
    "Координатор;Статус;Створено;Помилка;Властивість;Новий;Відмовлено",
    "Tapahtuma;Tila;Luotu;Ohjelmointivirhe;Ominaisuus;Uusi;Hylätty",
]
# From MantisBT's: severity, resolution, date submitted; minor, feature; open, no change required.
MANTIS = [
    "Sévérité;Résolution;Date de soumission;mineur;fonctionnalité;ouvert;pas un bogue",
    "Severidad;Resolución;Fecha de envío;menor;funcionalidad;abierta;no es una incidencia",
    "Gravidade;Resolução;Data de Envio;pequeno;recurso;aberto;não é uma tarefa",
    "Серьезность;Решение;Создан;малая;нововведение;повторно открыта;изменения не нужны",
    "重要度;解決状況;登録日;マイナー;要望;不明;修正不要",
    "严重性;处理状况;报告日期;小错误;新功能;未处理;不必改",
]


@pytest.mark.parametrize("locale", REDMINE + MANTIS)
def test_a_trackers_own_translations(locale):
    words = locale.split(";")
    header = ";".join(["#", *words[:3]])
    text = export(header, "{n};{kind};{outcome};{day}", "%Y-%m-%d", words[3:5], words[5:])
    assert read(text).failures.tolist() == COUNTS


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Key,Type,Status,Created,Custom field (Rank)", "A-{n},{kind},{outcome},{day},0|i00{n}:"),
        ("ID,Work Item Type,State,Created Date,Tags", '{n},{kind},{outcome},{day},"ui; web"'),
        ("Summary^Key^Type^Status^Created", "a, b^A-{n}^{kind}^{outcome}^{day}"),
        ("Key,Type,Status,Created,Custom field (Status)", "A-{n},{kind},{outcome},{day},Cancelled"),
        ("Key,Type,Status,Resolution,Created,Epic", "A-{n},{kind},Done,{outcome},{day},Duplicate"),
        ("Key,Type,Status,Resolution,Created", "A-{n},{kind},Not a duplicate,{outcome},{day}"),
        ("number,labels,created_at", '{n},"{kind},status-{outcome}",{day}'),
        ("Issue ID,Type,Labels,Created At (UTC)", '{n},Incident,"{kind},{outcome}",{day}'),
        ("Summary,Key,Type,Status,Created", '"""a, b"",A-{n},{kind},{outcome},{day}"'),
        ('"Key,Type,Status,Created"', '"A-{n},{kind},{outcome},{day}"'),
        ("T,Key,Status,Created,Labels", "{kind},A-{n},{outcome},{day},ui"),
        ("issue.number,issue.labels,issue.state,issue.created_at", "{n},{kind},{outcome},{day}"),
        ("number,labels/0/name,labels/1/name,created_at", "{n},{kind},{outcome},{day}"),
        ("number,labels,state,created_at,pull_request.url", "{n},{kind},{outcome},{day},undefined"),
    ],
)
def test_quirks_of_exports(header, row):
    text = export(header, row, "%Y-%m-%d", ("Bug", "Task"), ("Open", "Duplicate"))
    assert read(text).failures.tolist() == COUNTS


@pytest.mark.parametrize(
    ("header", "counted", "left_out"),
    [
        ("Tipo de actividad", "Error", "Historia"),
        ("Lösung", "Fertig", "Kann nicht reproduziert werden"),
        ("Risoluzione", "Completato", "Impossibile riprodurre"),
        ("url", "https://example.org/a/b/issues/1", "https://example.org/a/b/pull/2"),
    ],
)
def test_values_tell_what_is_no_defect(header, counted, left_out):
    text = f"ID,{header},Created / 1,{counted},2026-01-05 / 2,{left_out},2026-01-06"
    assert read(text).failures.tolist() == [1]


def test_a_count_of_comments_is_no_count_of_defects():
    rows = (f"{n},2026-01-0{n}T09:0{n}:00Z,3" for n in range(5, 10))
    assert read(" / ".join(["number,createdAt,commentsCount", *rows])).failures.tolist() == [5]


def test_an_unknown_column_with_bug_among_unknown_values_asks():
    text = "ID,Aina,Created / 1,Bug,2026-01-05 / 2,Ombi,2026-01-06"
    assert [read(text, **choice.options).total for choice in question(text).choices] == [1, 2]


@pytest.mark.parametrize(
    "spelling", ["%d-%b-%y 09.05.00.000000 AM", "%Y年%m月%d日 9時05分", "%d/thg %m/%y 9:05 SA"]
)
def test_rarer_spellings_of_a_date(spelling):
    header, row, _, kinds, outcomes = EXPORTS["Jira"]
    assert read(export(header, row, spelling, kinds, outcomes)).failures.tolist() == COUNTS


def test_an_export_that_a_spreadsheet_opened_wrongly():
    text = export(*EXPORTS["Jira fr"])
    assert read(text.encode().decode("cp1252")).failures.tolist() == COUNTS
    crammed = xlsx({"Sheet1": [[line] for line in text.splitlines()]})
    assert srgm.read(crammed).failures.tolist() == COUNTS


def test_a_row_of_sums_under_an_export_is_no_issue():
    text = "Summary,Votes,Time Spent,Created / a,1,60,2026-01-05 / b,2,90,2026-01-06 / Total,3,150,"
    assert read(text).total == 2


def test_a_label_on_some_defects_does_not_stand_for_all():
    text = "ID,Tags,Created / 1,regression,2026-01-05 / 2,ui,2026-01-06 / 3,,2026-01-07"
    assert read(text, **question(text).choices[0].options).total == 3


def test_unknown_resolutions_and_unlabelled_issues_are_pointed_out():
    found = reading(
        "ID,Labels,Resolution,Created / 1,bug,Fixed,2026-01-05 / 2,bug,Moved,2026-01-06 / "
        "3,,Fixed,2026-01-07"
    )
    assert 'Counted the issues marked "Moved" (1) too' in " ".join(found.notes)
    assert "Left out 1 issue with no type or label" in " ".join(found.notes)


def test_a_log_kept_by_hand():
    text = (
        "ID,Found,Title,Duplicate? / Sprint 1,,, / 1,2026-01-05,a,No / 2,2026-01-06,b,Yes / "
        "Sprint 2,,, / 3,2026-01-13,c, / 4,,,No / 5,,,No"
    )
    assert read(text).failures.tolist() == [1, 1]


@pytest.mark.parametrize(
    "order",
    [
        ["Blocker", "Critical", "Major", "Normal", "Minor", "Trivial", "Unsorted"],
        ["Highest", "High", "Medium", "Low", "Very low"],
        ["1 - Critical", "2 - High", "3 - Medium", "10 - Low"],
        ["Sofort", "Dringend", "Hoch", "Normal", "Niedrig"],
        ["高", "中", "低"],
    ],
)
def test_severities_come_worst_first(order):
    rows = (f"{n},{name},2026-01-05" for n, name in enumerate(reversed(order)))
    assert list(read(" / ".join(["ID,Priority,Created", *rows])).groups["severity"]) == order


def test_a_hint_row_is_left_out_when_its_first_cell_gives_an_example():
    hints = "<day found> Ex: 14-Jan-2009,<how bad> Ex: Low,<number>"
    found = reading(f"Created,Severity,ID / {hints} / 2026-03-02,Low,D1 / 2026-03-09,High,D2")
    assert found.data.failures.tolist() == [1, 1]
    assert "Left out row 2: a template's hints." in found.notes


def test_a_misspelt_severity_beside_a_right_one_is_pointed_out():
    found = reading("Week,Critical,Minor / 1,3,5 / 2,1,4", severity=["Critical", "Mayor"])
    assert found.data.total == 4
    assert 'No row has the severity "Mayor".' in found.notes


def test_a_workbook_keeps_its_blank_first_columns_and_mixed_cells():
    cells = [(datetime(2026, 1, 5), 3), ("2026-01-12", "2"), (date(2026, 1, 19), 1)]
    rows = [[None, *row] for row in cells]
    found = srgm.examine(xlsx({"Sheet": rows}))
    assert found.data.failures.tolist() == [3, 2, 1]
    assert found.columns == {"Column 2": "period", "Column 3": "found"}
