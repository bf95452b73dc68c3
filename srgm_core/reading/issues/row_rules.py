"""The rules that leave out the issues that are not defects to count. The tables are at the end."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from srgm_core.data import fold
from srgm_core.reading.cells import Mask, factorize
from srgm_core.reading.decisions import Choice, Question, choice_for
from srgm_core.reading.issues import values as meaning
from srgm_core.reading.issues.releases import other_releases
from srgm_core.reading.issues.values import Issues, Values
from srgm_core.reading.options import EVERY_TYPE, UNKNOWN_TYPES
from srgm_core.reading.phrases import all_quoted, counted, listed, message, tallied
from srgm_core.reading.rules import Table
from srgm_core.reading.vocabulary import patterns, words


def _listed_twice(issues: Issues, kept: Mask) -> Mask | bool:
    """Exports that were joined may overlap. Two lists may also number their issues alike."""
    table = issues.table
    if not table["id"] or not table["id"][0].repeats:
        return False
    titles = [c for c in table.columns if c.field == "title" and not table["created"][0].timed]
    key = [*table.having("id", "created", "project"), *titles]
    _, codes = factorize(list(zip(*(column.cells for column in key), strict=True)))
    first_rows = np.unique(codes, return_index=True)[1][codes]
    return (first_rows < np.arange(len(table))) & table["id"][0].marks(bool)


def _not_chosen(option: str, issues: Issues, kept: Mask) -> Mask | bool:
    values, log = issues.groupings[option], issues.log
    log.offer(option, values.tally())
    chosen = log.option(option) if option in log.offered else getattr(log.options, option)
    return ~_having_any(option, chosen, values, issues) if chosen else False


def _pull_requests(issues: Issues, kept: Mask) -> Mask:
    marked = issues.values(issues.table["type"]).having(meaning.is_pull_request)
    for column in issues.table["pull-request"]:
        values = issues.values([column])
        if column.field in ("pull_request", "is_issue") or column.name in issues.table.chosen:
            says_yes = values.having(lambda cell: cell not in words.NO)
            marked |= ~says_yes if column.field == "is_issue" else says_yes
        else:
            marked |= values.having(meaning.is_pull_request)
    return marked


def _other_types(issues: Issues, kept: Mask) -> Mask | bool:
    log, types = issues.log, issues.values(issues.table["type"])
    types = types.only(lambda name: not meaning.is_pull_request(name))
    # Labels speak only for the issues that have no telling type.
    telling = types.only(lambda name: name not in words.UNSPECIFIC)
    kinds = telling.otherwise(issues.labels).otherwise(types)
    log.offer("type", tally := kinds.tally())
    chosen = log.options.type or _defect_types(issues.table, tally, by_label=not telling.tally())
    if EVERY_TYPE in log.option("type", tuple(chosen)):
        return False
    named = [name for name in chosen if name != UNKNOWN_TYPES]
    included = _having_any("type", named, kinds, issues) if named else np.zeros_like(kept)
    unknown = ~included & ~kinds.having(meaning.is_other_work)
    if UNKNOWN_TYPES in chosen:
        included = included | unknown
    elif not log.options.type and (unknown := unknown & kept & ~_rejected(issues, kept)).any():
        marks, bare = kinds.tally(unknown), int((unknown & ~kinds.where(bool)).sum())
        parts = [f"the issues marked {tallied(marks)}"] if marks else []
        if bare:
            parts.append(f"{counted(bare, 'issue')} with no type or label")
        more = Choice("These too", {"type": [*named, UNKNOWN_TYPES]})
        log.guess("types/unknown", more, left_out=parts, counted=named)
    log.values(kinds.tally(kept), kinds.tally(kept & included), "as a type or label")
    return ~included


def _defect_types(table: Table, tally: Counter[str], by_label: bool) -> Sequence[str]:
    """Choose the types or labels that mark defects, or ask."""
    log, defects = table.log, list(filter(meaning.is_defect, tally))
    other_work = list(filter(meaning.is_other_work, tally))
    plain = list(filter(meaning.is_plain_defect, tally))
    is_no_kind = meaning.is_other_work if plain else meaning.is_request
    kinds = [name for name in tally if not is_no_kind(name)]
    # The headers, the title, or IDs such as "DEF-12" may say that all the rows are defects.
    headed = any(column.says(words.DEFECT_LOG) for column in table.columns)
    titled = any(map(meaning.is_defect, (table.title, table.origin.name)))
    is_log = headed or titled or any(ids.mostly(patterns.DEFECT_ID.match) for ids in table["id"])
    if is_log and kinds and kinds != defects and not (by_label and plain):
        fewer = Choice(listed(defects), {"type": defects})
        log.guess("types/defect-log", fewer, confirmed=not plain, kinds=kinds)
        return [*kinds, UNKNOWN_TYPES]
    # "UI bug" may be one kind among others, such as "Functional", and "crash" one symptom.
    among_kinds = len(defects) < len(tally) and not plain and not other_work
    only_symptoms = all(meaning.unscoped(name) in words.SYMPTOM for name in defects)
    if defects and not (only_symptoms if by_label else among_kinds):
        log.note(f"Counted as defects the issues marked {all_quoted(defects)}.")
        return defects
    if len(tally) < 2 and not other_work:
        log.note("No issue types are told apart here, so all were taken as defects.")
        return [EVERY_TYPE]
    log.option("type")
    choices = [Choice("All of them", {"type": [EVERY_TYPE]})]
    choices += (Choice(f"{name} ({n:,})", {"type": [name]}) for name, n in tally.most_common(10))
    if other_work:
        choices.append(Choice(f"All but {listed(other_work)}", {"type": [UNKNOWN_TYPES]}))
    raise Question(message("which-types", noun="label" if by_label else "type"), choices)


def _requests(issues: Issues, kept: Mask) -> Mask | bool:
    """Bugzilla and Mantis mark an enhancement by its severity or its category."""
    table, log = issues.table, issues.log
    categories = [column for column in table["component"] if column.field == "category"]
    values = issues.values([*table.having("severity", "category"), *categories])
    asked_for = {*(log.options.severity or ()), *(log.options.component or ())}
    requests = [n for n in values.tally(kept) if meaning.is_request(n) and n not in asked_for]
    if not requests or EVERY_TYPE in (log.options.type or ()):
        return False
    log.note(f"Left out the issues marked {all_quoted(requests)}: they are requests.")
    log.values(requests, (), "as a severity or category")
    return values.having(requests.__contains__)


def _rejected(issues: Issues, kept: Mask) -> Mask:
    log, (outcomes, rejecting) = issues.log, issues.outcomes
    log.offer("leave_out", outcomes.tally())
    if "leave_out" not in log.offered:
        return np.zeros_like(kept)
    unwanted = set(map(fold, log.option("leave_out", tuple(rejecting))))
    return outcomes.having(lambda name: fold(name) in unwanted)


def _duplicate_or_invalid(issues: Issues, kept: Mask) -> Mask:
    log, rejected = issues.log, _rejected(issues, kept)
    outcomes, rejecting = issues.outcomes
    present, included = outcomes.tally(kept), outcomes.tally(kept & ~rejected)
    log.values(present, included, "as a status or resolution")
    unwanted = set(map(fold, log.settled.get("leave_out", ())))
    if names := [name for name in present if fold(name) in unwanted]:
        log.note(f"Left out the issues marked {all_quoted(names)}.")
    unknown = _unclear_outcomes(issues, outcomes, kept & ~rejected)
    if unknown and log.options.leave_out is None:
        commonest = (name for name, _ in unknown.most_common(3))
        choices = (Choice(f"Without {n}", {"leave_out": [*rejecting, n]}) for n in commonest)
        log.guess("resolutions", *choices, outcomes=unknown)
    if unfixed := (outcomes.having(words.NOT_PLANNED.within) & kept & ~rejected).sum():
        log.note(f"Counted {counted(unfixed, 'defect')} closed without a fix.")
    return rejected


def _unclear_outcomes(issues: Issues, outcomes: Values, kept: Mask) -> Counter[str]:
    """Count the issues under each outcome that may be a rejection in words that are not known."""
    columns = issues.table["resolution"]
    statuses = issues.values(c for c in columns if c.field == "status").tally()
    resolved = issues.values(c for c in columns if c.field == "resolution").where(bool)
    # An unknown status is only a step in the workflow, unless it is all that closes an issue.
    final = outcomes.tally(kept & (issues.closed > 0) & ~resolved)
    tally = outcomes.tally(kept)
    unknown = {name for name in tally if meaning.state_of(name) == "unknown"}
    unknown = {name for name in unknown if name in final or name not in statuses}
    return Counter({k: n for k, n in tally.items() if k in unknown or meaning.may_reject(k)})


def _undated(issues: Issues, kept: Mask) -> Mask | bool:
    log, column = issues.log, issues.table["created"][0]
    rows = np.flatnonzero(kept & (issues.created == 0))
    if 2 * len(rows) > kept.sum():
        raise column.error(int(rows[0]), message("mostly-undated", blank=len(rows), all=kept.sum()))
    if not rows.size or log.option("undated", "leave-out") == "latest":
        return False
    if not log.options.undated:
        lines = listed(column.lines[row] for row in rows[:100])
        log.guess("undated", choice_for("undated", "latest"), defects=len(rows), lines=lines)
    return issues.created == 0


def _beyond(option: str, direction: int, issues: Issues, kept: Mask) -> Mask | bool:
    """Mark the issues created before (`direction` -1) or after (1) the day given as `option`."""
    day = issues.log.option(option)
    return bool(day) and (issues.created > 0) & (direction * (issues.created - day.toordinal()) > 0)


def _having_any(option: str, chosen: Sequence[str], values: Values, issues: Issues) -> Mask:
    names = [name for name, _ in values.tally().most_common()]
    return values.having(set(issues.log.matching(option, chosen, names)).__contains__)


# Each rule is a reason, and a function that marks the issues to leave out, given those kept so far.
# The first table keeps the issues of the test, whose dates show how far the export reaches.
SCOPE_RULES = (
    ("listed twice", _listed_twice),
    ("of another project", partial(_not_chosen, "project")),
    ("of another version", partial(_not_chosen, "version")),
    ("of another release", other_releases),
)
# The second keeps the defects among them.
DEFECT_RULES = (
    ("pull requests", _pull_requests),
    ("other types", _other_types),
    ("other types", _requests),
    ("duplicate or invalid", _duplicate_or_invalid),
    ("of another severity", partial(_not_chosen, "severity")),
    ("of another component", partial(_not_chosen, "component")),
    ("with no date", _undated),
    ("before the start", partial(_beyond, "start", -1)),
    ("after the last day", partial(_beyond, "as_of", 1)),
)
