"""The rules that give each column of a table of numbers its role. `RULES` is at the end."""

import re
from itertools import pairwise, permutations

import numpy as np

from srgm_core.data import Floats, fold
from srgm_core.reading.decisions import MOST_CHOICES, Choice, Question, Unrecognised
from srgm_core.reading.evidence import Column, known, never_falls, rises
from srgm_core.reading.options import ROLES
from srgm_core.reading.phrases import all_quoted, quoted, say
from srgm_core.reading.rules import NAMED, Rule, Select, Table, where
from srgm_core.reading.vocabulary import mentions, says_only, unknown_words, words

GROUPINGS = ("severity", "component")
PARTS = ("severity-count", "component-count")
TIMES = ("failure-time", "gap")
COUNTED = ("found", *PARTS, *TIMES)
_ONE_COLUMN_EACH = ("period", "length", "found", "fixed", "effort", "coverage", *TIMES)
_MOST_COLUMNS = 20  # Compared in pairs. A judgement: a sheet kept by hand has fewer.
_FEWEST_ROWS_TO_BALANCE = 5  # A judgement: with fewer, small counts balance by chance.


def _displaced_by_user(table: Table) -> list[Column]:
    chosen = set(table.chosen.values())
    displaced = chosen & set(_ONE_COLUMN_EACH) | set(TIMES if chosen & {"found", *PARTS} else ())
    return [column for column in table.undecided() if column.likely_role in displaced]


def _time_of_each_failure(table: Table) -> list[Column]:
    """Select a "Time" that stands alone, or beside failures numbered 1, 2, 3 and so on."""
    if table.chosen or table.undecided("effort", *TIMES):
        return []
    if len(table.columns) == 1:
        return [column for column in table.columns if column.header in words.TIME]
    counts = table.undecided("found") or [c for c in table.undecided("number") if c.header]
    counters = counts or [c for c in table.columns if c.header in words.FAILURE_NUMBER]
    numbered = counters and np.array_equal(counters[0].values, 1 + np.arange(len(table)))
    times = [c for c in _named_period(table) if numbered and c.says(words.TIME)]
    return [c for c in times if not counts or len(set(np.diff(c.values))) > 2]


def _named_period(table: Table) -> list[Column]:
    def merit(column: Column) -> tuple[bool, ...]:
        # Build 2.1.10 only looks like a date.
        dated = column.dated and column.unit != "build" and not column.is_version
        edited = "updated" in column.named_fields
        return not edited, not column.repeats, dated, bool(column.unit), column.unit == "week"

    return sorted(table.undecided("period"), key=merit, reverse=True)[:1]


def _first_column_as_period(table: Table) -> list[Column]:
    first, *others = table.columns
    values, role = first.values, first.likely_role
    ordered = rises(values) or rises(values[::-1]) or _counts_up(values)
    hours_so_far = role == "effort" and first.unit and rises(values)
    rows_newest_first = first.header in words.ROW_NUMBER and _counts_up(values[::-1])
    fits = role == "text" or (role == "number" and ordered) or hours_so_far or rows_newest_first
    return [first] if fits and others else []


def _counts_up(values: Floats) -> bool:
    """Tell whether `values` mostly rise by one, as week numbers do even where they restart."""
    return len(values) > 2 and bool(np.mean(np.diff(values) == 1) >= 0.75)


def _time_spent(table: Table) -> list[Column]:
    spent = [c for c in table.undecided("period") if c.header in words.TIME and c.numeric]
    return [] if table.undecided("effort") else spent[:1]


def _weekly_averages(table: Table) -> list[Column]:
    """Select a "Time between failures" that stands beside a count for each week."""
    weekly = any(c.unit in ("week", "month", "sprint") and not c.repeats for c in table["period"])
    return table.undecided(*TIMES) if weekly and table.undecided("found") else []


def _found_fixed_and_open(table: Table) -> dict[Column, str]:
    """Select three columns that balance, unless their headers show that they count other work."""
    others = table.having("period", "effort") + table.undecided("effort", "severity-count")
    balance = _find_balance([c for c in table.columns if c not in others])
    if balance is None or table.having("found", *PARTS):
        return {}
    inflow, outflow, backlog = balance
    rivals = [c.values for c in table.undecided("found") if c not in balance]
    rivalled = not all(np.array_equal(r, inflow.values.cumsum(), equal_nan=True) for r in rivals)
    overruled = inflow.name in table.chosen or table.chosen.get(backlog.name, "ignore") != "ignore"
    vague = inflow.likely_role == "number" or inflow.says(words.DEFECTS, words.STILL_OPEN)
    possible = vague and inflow.likely_role != "fixed" and not table.undecided("severity-count")
    is_found = (inflow.likely_role == "found" or possible) and not outflow.says(words.PASSED)
    if rivalled or overruled or not is_found:
        return {}
    only_fixes = table["fixed"] + table.undecided("fixed") in ([], [outflow])
    return {inflow: "found", backlog: "ignore", outflow: "fixed" if only_fixes else "ignore"}


def _find_balance(columns: list[Column]) -> tuple[Column, Column, Column] | None:
    """Find an inflow, an outflow, and a backlog that moves by their difference in every row."""
    rows = np.sum([~np.isnan(column.values) for column in columns], axis=0) > 2
    columns = columns if np.sum(rows) >= _FEWEST_ROWS_TO_BALANCE else []
    counts = [c for c in columns if (c.values[rows] >= 0).all() and c.values[rows].any()]
    steps = {column: np.diff(column.values[rows]) for column in counts[:_MOST_COLUMNS]}
    backlogs = {step.tobytes(): c for c, step in steps.items() if step.min() < 0 < step.max()}
    per_period = {column: column.values[rows][1:] for column in steps}
    from_totals = {column: step for column, step in steps.items() if step.min() >= 0}
    for flows in (per_period, from_totals):
        for inflow, outflow in permutations(flows, 2):
            backlog = backlogs.get((flows[inflow] - flows[outflow]).tobytes())
            if backlog and backlog not in (inflow, outflow):
                return inflow, outflow, backlog
    return None


def _blank_beside_filled(table: Table) -> list[Column]:
    filled = any(column.sample for column in table.undecided("found", "severity-count"))
    return [column for column in table.undecided("found") if filled and not column.sample]


def _running_totals_of_others(table: Table) -> list[Column]:
    """Select each column that accumulates another. Ask if the two disagree in some row."""
    totals: list[Column] = []
    for role in ("found", "severity-count"):
        columns = (table[role] + table.undecided(role))[:_MOST_COLUMNS]
        for running in (column for column in columns if column.name not in table.chosen):
            plain = [c for c in columns if c is not running and c not in totals]
            if any(_accumulates(running, column) for column in plain):
                totals.append(running)
            elif len(columns) == 2 and plain and not table[role]:
                _ask_if_totals_disagree(table, plain[0], running)
    return totals


def _accumulates(running: Column, plain: Column) -> bool:
    """Tell whether `running` is the running total of `plain`, from the top or from the bottom."""
    named = running.says(words.RUNNING) and not plain.says(words.RUNNING)
    filled = ~np.isnan(plain.values + running.values)
    each, totals = plain.values[filled], running.values[filled]
    if any(np.array_equal(np.cumsum(each[::step]), totals[::step]) for step in (1, -1)):
        return not np.array_equal(each, totals) or named
    # A column named as a total may carry defects over from before the first row.
    summed = running.says(words.TOTAL) and len(each) > 2 and each[1:].any()
    steps_match = (np.diff(totals) == each[1:]).all() or (-np.diff(totals) == each[:-1]).all()
    return bool((named or summed) and steps_match)


def _ask_if_totals_disagree(table: Table, plain: Column, running: Column) -> None:
    rows = np.flatnonzero(~np.isnan(plain.values + running.values))
    wrong = rows[1:][np.diff(running.values[rows]) != plain.values[rows][1:]]
    meant = running.says(words.RUNNING) and not plain.says(words.RUNNING)
    mostly_agrees = 2 * len(wrong) < len(rows) - 1
    for row in wrong if meant and mostly_agrees and fold(plain.header) != "fc" else ():
        ask = say("which-total", total=running.cells[row], count=plain.cells[row], plain=plain)
        choices = [table.choice(column.name, "found", column) for column in (plain, running)]
        raise Question(f"{running.place(row)}: {ask}", choices)


def _sum_of_others(table: Table) -> dict[Column, str]:
    """Select a total, with the columns that add up to it as its components."""
    parts = table.having(*PARTS) + _severities(table)
    candidates = table.undecided("found")
    for total in [] if "found" in table.chosen.values() else table["found"] or candidates:
        if _is_sum(total, parts):
            return {total: "found"}
        others = [column for column in candidates if column is not total]
        siblings = [c for c in table.undecided() if any(_is_sibling(c, o) for o in others[:3])]
        for addends in (others, _unnamed(table), others + _unnamed(table), others + siblings):
            if len(addends) > 1 and _is_sum(total, addends):
                return {total: "found"} | dict.fromkeys(addends, "component-count")
    return {}


def _is_sum(total: Column, parts: list[Column]) -> bool:
    """Tell whether `parts` add up to `total` in every row where it is filled."""
    possible = parts and total not in parts and not any((c.values < 0).any() for c in parts)
    summed = np.nansum([part.values for part in parts], axis=0)
    return bool(possible and (summed == total.values)[~np.isnan(total.values)].all())


def _severities(table: Table) -> list[Column]:
    named = table.undecided("severity-count")
    rest = [c for c in table.undecided("found") if c.says(words.THE_REST)]
    return named + rest if named or table["severity-count"] else []


def _plainest_name(table: Table) -> list[Column]:
    """Select "Defects found" before "Count" or "Defects retested". Ask between equals."""
    candidates = [c for c in table.undecided("found") if c not in _severities(table)]
    if set(table.chosen.values()) & set(PARTS):
        return []
    named = list(filter(_names_defects, candidates))
    explicit = [c for c in named if c.says(words.FOUND)]
    plain = [c for c in explicit or named if says_only("found", c.header)]
    first_copies = {c.values.tobytes(): c for c in reversed(plain or named or candidates)}
    best = [column for column in candidates if column in first_copies.values()]
    rivals = [c for c in table.undecided() if c in best or any(_is_sibling(c, b) for b in best[:3])]
    if len(rivals) > 1:
        raise _which_column(table, rivals)
    _ask_if_vague(table, [c for c in best if c not in named and c.header not in words.ACTUAL])
    return best


def _names_defects(column: Column) -> bool:
    return column.says(words.DEFECTS, words.FOUND) or fold(column.header) == "fc"


def _holds_counts(column: Column) -> bool:
    """Tell whether the numbers are whole and not negative, and not all zero."""
    values = known(column.values)
    return column.numeric and bool(values.any() and not ((values % 1 > 0) | (values < 0)).any())


def _has_same_form(column: Column, part: Column) -> bool:
    """Tell whether `part` is headed like "Web defects", and `column` like "<any name> defects"."""
    name = unknown_words(part.header)
    form = " ".join(".+" if word in name else re.escape(word) for word in fold(part.header).split())
    same = name and _names_defects(part) and re.fullmatch(form, fold(column.header))
    return bool(same) and column is not part and _holds_counts(column)


def _is_sibling(column: Column, part: Column) -> bool:
    """Tell whether a word such as "Active" in "Active Directory defects" is just part of a name."""
    own_name = unknown_words(column.header) - unknown_words(part.header)
    return column.likely_role != "found" and bool(own_name) and _has_same_form(column, part)


def _unnamed(table: Table) -> list[Column]:
    """Return the undecided numbers under no known header, apart from an index of the rows."""
    first, *others = table.columns
    index = first if others and not first.header and rises(first.values) else None
    return [column for column in table.undecided("number") if column is not index]


def _ask_if_vague(table: Table, columns: list[Column]) -> None:
    """Beside "Open bugs" or "Passed", a column that does not name defects may count anything."""
    headers = [c.header for c in table.columns if c.header not in words.ROW_NUMBER]
    if columns and any(mentions(h, words.DEFECTS, words.PASSED) for h in headers):
        raise _which_column(table, columns)


def _which_column(table: Table, columns: list[Column]) -> Question:
    each = [table.choice(column.name, "found", column) for column in columns[:MOST_CHOICES]]
    if len(columns) == 1:
        return Question(f"Does {all_quoted(columns)} hold the defects found?", each)
    together = table.choice("All of them, added up", "component-count", *columns)
    return Question(f"Which of {all_quoted(columns)} holds the defects found?", [*each, together])


def _ask_if_one_more_severity(table: Table) -> list[Column]:
    for before, column in [] if table["found"] or table.chosen else pairwise(table.columns):
        unnamed = column in _unnamed(table) and all(map(str.isdecimal, column.sample))
        if unnamed and before in table["severity-count"]:
            each = (table.choice(ROLES[role], role, column) for role in (PARTS[0], "ignore"))
            raise Question(f"Does {quoted(column)} hold defects found too?", each)
    return []


def _by_numbers_alone(table: Table) -> dict[Column, str]:
    unnamed = _unnamed(table)
    if table.having(*COUNTED) or not unnamed:
        return {}
    _ask_if_vague(table, [column for column in unnamed if column.header])
    first, whole = unnamed[0], [c for c in unnamed if not (np.nan_to_num(c.values) % 1).any()]
    if len(unnamed) == 2 and np.allclose(np.cumsum(first.values), unnamed[1].values):
        # The layouts T, FC, CFC and FN, IF, FT look alike.
        possible = ["found", "gap"] if first in whole else ["gap"]
    elif len(unnamed) > 1 and all(column.header for column in unnamed):
        if len(whole) != 1:
            raise _which_column(table, unnamed)
        return {whole[0]: "found"}
    elif any(period.header or not period.cells[0].isdecimal() for period in table["period"]):
        return {first: "found"}
    else:
        possible = _possible_roles(known(first.values), numbered=bool(table["period"]))
    if len(possible) > 1:
        ask = f"What are the numbers in {quoted(first)} ({', '.join(first.sample[:4])}…)?"
        raise Question(ask, [table.choice(ROLES[role], role, first) for role in possible])
    return {first: possible[0]}


def _possible_roles(values: Floats, numbered: bool) -> list[str]:
    """List what bare numbers may be. `numbered` says whether a column numbers their rows."""
    climbs, half = never_falls(values) and len(set(values)) > 2, len(values) // 2
    if (values % 1 > 0).sum() > 0.3 * len(values):
        return ["failure-time" if climbs else "gap"]
    if climbs:
        return ["found"] if numbered else ["found", "failure-time"]
    # As testing goes on, counts shrink and gaps grow.
    grows = half > 3 and values[half:].mean() > max(1.5 * values[:half].mean(), 20)
    return ["found", "gap"] if grows else ["found"]


def _best(role: str, *, plainly_named: bool = False) -> Select:
    """Select the one column that suits `role` best: per period and in hours, if there is one."""

    def demerit(column: Column) -> tuple[bool, ...]:
        if role == "coverage":
            return (not never_falls(column.values),)
        other_name, running = fold(column.header) not in ("effort", "e"), column.says(words.RUNNING)
        return other_name, running, not column.says(words.HOURS), column.says(words.TOTAL)

    def select(table: Table) -> list[Column]:
        best = sorted(table.undecided(role), key=demerit)[:1]
        return [c for c in best if not plainly_named or says_only(role, c.header)]

    return select


def _third_column_as_effort(table: Table) -> list[Column]:
    unheaded = [column for column in table.columns[2:] if not column.header][:1]
    guessed = any(column.likely_role == "number" for column in table["found"])
    return [c for c in unheaded if guessed and c.likely_role == "number"]


def _teams(table: Table) -> list[Column]:
    teams = [c for c in table.undecided("text", "ignore") if c.header in words.TEAM]
    return teams[:1] if any(column.repeats for column in table["period"]) else []


def _possibly_more_defects(table: Table) -> list[Column]:
    """Select, with a warning, the counts that nothing rules out as defects found."""
    counted = table["found"] or table.having(*PARTS)
    if "found" in table.chosen.values() or table["component-count"] or not counted:
        return []
    if fold(counted[0].header) == "fc" or _is_sum(counted[0], table["severity-count"]):
        return []
    complete = any(says_only("found", c.header) or c.header in words.ACTUAL for c in counted)

    def is_possible(column: Column) -> bool:
        unknown = bool(unknown_words(column.header))
        if column.likely_role == "found" and column.says(words.DEFECTS):
            return unknown and not np.array_equal(column.values, counted[0].values)
        return not complete and (unknown or _has_same_form(column, counted[0]))

    # "Fix Protocol" has been taken as the fixes, but may be the name of a component.
    spare = table.undecided("found", "number", "ignore") + table.having("fixed", "coverage")
    more = [c for c in spare if _holds_counts(c) and c.name not in table.chosen and is_possible(c)]
    if more:
        part = "component-count" if table["found"] else "severity-count"
        together = table.choice("All of them, added up", part, *counted, *more)
        each = (table.choice(f"Only {quoted(c)}", "found", c) for c in more[:2])
        table.log.guess("columns", together, *each, counted=counted, more=more)
    return more


def _ask_if_not_found(table: Table) -> list[Column]:
    """Stop if no column holds defects found by period, or the title or a label denies it."""
    if not table.having(*COUNTED):
        near = [column for column in table["ignore"] if column.says(words.DEFECTS)]
        raise Unrecognised(say("only-other-counts", near=near) if near else say("no-counts"))
    if table.having(*TIMES):
        return []
    first, title = table.columns[0], table.title
    if not table["period"] and first in table.having(*GROUPINGS):
        raise Unrecognised(say("rows-are-kinds", column=first))
    about_backlog = words.STILL_OPEN.within(title) and words.DEFECTS.within(title)
    for column in table["found"] if about_backlog and not table.chosen else ():
        if not words.FOUND.within(f"{title} {column.header}"):
            yes = table.choice("Yes, the defects found", "found", column)
            raise Question(say("if-backlog", title=title, column=column), [yes])
    for column in [] if table.log.options.component else table["component"]:
        labels = list(dict.fromkeys(column.sample))
        if any(label in words.FIXED or label in words.STILL_OPEN for label in labels):
            choices = [Choice(label, {"component": [label]}) for label in labels[:MOST_CHOICES]]
            choices.append(Choice("All of them, added up", {"component": labels}))
            raise Question(f"Which rows of {quoted(column)} are the defects found?", choices)
    return []


def _likely(*likely_roles: str) -> Select:
    return lambda table: table.undecided(*likely_roles)


def _unused_beside_times(table: Table) -> list[Column]:
    return table.undecided() if table.having(*TIMES) else []


RULES = (
    Rule("ignore", "you chose another column in its place", _displaced_by_user),
    # What the rows are.
    Rule("failure-time", "each row is one failure", _time_of_each_failure),
    Rule("period", "it holds dates, or the header names a period", _named_period),
    Rule("period", "it comes first and orders the rows", _first_column_as_period),
    Rule("effort", "beside a week or date, a time is the time spent", _time_spent, noted=True),
    Rule("ignore", "another column gives the periods", _likely("period")),
    Rule("varies", NAMED, lambda table: {c: c.likely_role for c in table.undecided(*GROUPINGS)}),
    Rule("ignore", "beside weekly counts, it is only an average", _weekly_averages),
    Rule("failure-time", NAMED, _best("failure-time")),
    Rule("gap", NAMED, _best("gap")),
    Rule("ignore", "the failure times are all that is needed", _unused_beside_times),
    # The defects found: by arithmetic first, then by header, then by the numbers alone.
    Rule("varies", "found less fixed is the change in those open", _found_fixed_and_open, True),
    Rule("ignore", "it is blank", _blank_beside_filled),
    Rule("ignore", "it is the running total of another column", _running_totals_of_others),
    Rule("varies", "the parts add up to the total in every row", _sum_of_others),
    Rule("found", "its header names the defects found most plainly", _plainest_name),
    Rule("severity-count", NAMED, _severities),
    Rule("ask", "with no total, its neighbour may be one more severity", _ask_if_one_more_severity),
    Rule("varies", "no header names the defects", _by_numbers_alone, noted=True),
    # The optional columns.
    Rule("effort", NAMED, _best("effort", plainly_named=True)),
    Rule("effort", "its header is the nearest to that", _best("effort"), noted=True),
    Rule("effort", "it has no header, and comes third", _third_column_as_effort, noted=True),
    Rule("fixed", NAMED, _best("fixed")),
    Rule("coverage", NAMED, _best("coverage")),
    Rule("length", NAMED, _best("length")),
    Rule("component", "each period has a row for each team", _teams),
    # Whatever is left.
    Rule("ignore", "it is not clear what it counts", _possibly_more_defects),
    Rule("ignore", "it is blank", where(lambda column: not column.sample)),
    Rule("ignore", "it numbers the rows", where(lambda c: c.header in words.ROW_NUMBER)),
    Rule("ignore", "by its header it is a backlog, plan, rate or other work", _likely("ignore")),
    Rule("ignore", "another column suits that role better", _likely(*_ONE_COLUMN_EACH)),
    Rule("ignore", "its header does not name defects, fixes or effort", _likely()),
    Rule("ask", "nothing can be counted without the defects found", _ask_if_not_found),
)
