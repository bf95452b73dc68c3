"""One row for each issue, as trackers export them. Defects count on the day they were created."""

from collections import Counter
from datetime import date, timedelta
from typing import Any

import numpy as np

from srgm_core.data import Calendar, FailureData, Floats, Ints, fold, map_groups
from srgm_core.reading import limits
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice, DecisionLog, NoDefects
from srgm_core.reading.issues.column_rules import OUTCOME_FIELDS, RULES
from srgm_core.reading.issues.releases import warn_if_pooled
from srgm_core.reading.issues.row_rules import DEFECT_RULES, SCOPE_RULES
from srgm_core.reading.issues.values import GROUPINGS, Issues, state_of
from srgm_core.reading.parsing import count_by_label
from srgm_core.reading.phrases import counted, listed, quoted, say, spoken
from srgm_core.reading.rules import Table, apply_rules
from srgm_core.reading.vocabulary import tracker_of, words

SHORTEST_TEST_IN_WEEKS = 3  # A forecast needs three periods.
# The numbers of rows at which trackers cut an export short. docs/inputs.md says whose each is.
_PAGE_SIZES = (30, 50, 100)
_EXPORT_CAPS = (500, 1000, 10_000, 20_000)
_QUIET_END_DAYS = 21  # A judgement: after this long without a defect, testing may have stopped.
_LONG_SILENCE_DAYS = 365  # A judgement: a gap this long may be a mistyped date or a second test.
_STRAY_DATE_DAYS = 90  # A gap this long counts too, if the other dates span less than it.
_FIELD_DAYS = 26 * 7  # A judgement: how long a shipped release is followed after it shipped.
_FEWEST_TO_EXPECT_A_FIX = 10  # A judgement: a longer list with none closed is probably filtered.
_SINGULAR = {"other types": "of another type", "pull requests": "pull request"}


def read_issues(table: Table) -> FailureData:
    """Count the defects in a list of issues, by period."""
    log, (name, tracker) = table.log, tracker_of(column.header for column in table.columns)
    log.layout = "List of issues" if name == "Issue" else f"{name} export"
    limits.refuse_above(limits.ISSUES, len(table), "issues")
    fields = ("status", "resolution", "severity", "priority", "type", "labels")
    about_issues = any(c.field in fields or c.says(words.DEFECTS) for c in table.columns)
    log.weak_match = not (about_issues or words.DEFECTS.within(table.origin.name))
    apply_rules(RULES, table)
    log.source = f"by column {quoted(table['created'][0])}"
    issues = Issues(table)
    in_scope, defects = _apply_row_rules(issues)

    caps = _EXPORT_CAPS + (_PAGE_SIZES if table.origin.from_api or name != "Issue" else ())
    is_one_page = table.origin.from_api and len(table) == tracker.get("page_size")
    if (len(table) in caps or is_one_page) and not table.origin.says_if_complete:
        log.guess("cut-short/cap", incomplete=len(table) in _EXPORT_CAPS, issues=len(table))
    warn_if_pooled(issues, defects)
    if len(projects := issues.groupings["project"].tally(defects)) > 1 and not log.options.project:
        each = (Choice(f"Only {name}", {"project": [name]}) for name, _ in projects.most_common(3))
        log.guess("projects", *each, count=len(projects), projects=projects)
    return _count(issues, defects, int(issues.created[in_scope].max()))


def _apply_row_rules(issues: Issues) -> list[Mask]:
    """Mark the issues in scope and the defects. Record the first reason against each other one."""
    log, kept, stages = issues.log, np.ones(len(issues.table), dtype=bool), []
    left_out: Counter[str] = Counter()
    for rules in (SCOPE_RULES, DEFECT_RULES):
        for reason, select in rules:
            unwanted = kept & select(issues, kept)
            log.rows(unwanted.sum(), reason)
            left_out += Counter({reason: unwanted.sum()})
            kept = kept & ~unwanted
        stages.append(kept)
    parts = (f"{n:,} {_SINGULAR.get(why, why) if n == 1 else why}" for why, n in left_out.items())
    reasons = listed(parts, 12)
    if not kept.any():
        raise NoDefects(f"No defect is left to count ({reasons} left out). Widen the filters.")
    log.rows(kept.sum(), "they are defects", outcome="used")
    tally = f"{counted(len(kept), 'issue')}: {counted(kept.sum(), 'defect')} counted"
    log.notes.insert(0, f"{tally}, {reasons} left out." if reasons else f"{tally}.")
    return stages


def _count(issues: Issues, defects: Mask, newest: int) -> FailureData:
    log = issues.log
    unit, first = log.option("period", "week"), issues.created[defects & (issues.created > 0)].min()
    first_day = min(date.fromordinal(first), log.options.released or date.max)
    days_back = {"day": 0, "week": first_day.weekday(), "month": first_day.day - 1}[unit]
    calendar = Calendar(unit, log.options.start or first_day - timedelta(days_back))
    if shipped := log.options.released:
        # A shipped release goes on finding nothing for as long as the export shows other issues.
        newest = max(newest, min(int(issues.created.max()), shipped.toordinal() + _FIELD_DAYS))
    last = log.options.as_of or _last_day(calendar, newest, issues)
    time = _period_ends(calendar, last, log)
    last_days = np.array([calendar.date_at(t).toordinal() for t in time])
    created = np.where(issues.created > 0, issues.created, last.toordinal())[defects]
    _warn_of_silence(created, newest, log)

    found_in = np.searchsorted(last_days, created)
    labels = {by: values.firsts(defects) for by, values in issues.groupings.items()}
    labels = {by: names for by, names in labels.items() if len(set(names) - {""}) >= GROUPINGS[by]}

    def by_label(slots: Ints, size: int, among: Mask | None = None) -> dict[str, Any]:
        return {by: count_by_label(names, slots, size, among) for by, names in labels.items()}

    counts: dict[str, Any] = {"groups": by_label(found_in, len(time))}
    if (is_open := _open_issues(issues, defects)) is not None:
        is_open, closed = is_open[defects], issues.closed[defects]
        dated = ~is_open & (closed > 0)
        fixed = dated & (closed <= last.toordinal())
        fixed_in = np.searchsorted(last_days, np.where(fixed, np.maximum(closed, created), 0))
        undated = (~is_open & ~dated).sum()
        if not issues.table["closed"] or dated.sum() < undated:
            log.note("Closing dates are lacking, so only today's open count is known.")
        else:
            if undated:
                log.note(say("undated-fixes", defects=undated))
            counts["fixed"] = np.bincount(fixed_in, fixed, len(time))
            counts["fixed_groups"] = by_label(fixed_in, len(time), fixed)
        is_open = is_open | (dated & ~fixed) if log.options.as_of else is_open
        if "fixed" not in counts or (is_open == fixed).any():
            counts["open_now"] = int(is_open.sum())
            counts["open_groups"] = map_groups(by_label(0 * found_in, 1, is_open), np.ndarray.item)
    found = np.bincount(found_in, minlength=len(time))
    return FailureData.from_counts(found, time, unit=unit, start=calendar.start, **counts)


def _open_issues(issues: Issues, defects: Mask) -> Mask | None:
    """Mark the issues open today, or return None. A status outranks a closing date."""
    table, log = issues.table, issues.log
    columns = [column for column in table["resolution"] if not column.free_text]
    columns.sort(key=lambda column: (*OUTCOME_FIELDS, column.field).index(column.field))
    if not columns:
        return issues.closed == 0 if table["closed"] else None
    statuses = issues.values(columns).tally()
    log.offer("closed", statuses)
    closed_by_user = set(map(fold, log.option("closed") or ()))
    states = {name: state_of(name) for name in statuses}
    states |= {name: "closed" for name in statuses if fold(name) in closed_by_user}
    is_open = np.zeros_like(defects)
    decided = issues.values(columns).having(lambda name: fold(name) in closed_by_user)
    for column in columns:
        values = issues.values([column])
        is_open |= ~decided & values.having(lambda name: states[name] == "open")
        decided |= values.having(lambda name: states[name] in ("open", "closed"))
    resolved = issues.values(c for c in columns if c.field in ("resolution", None)).where(bool)
    closed = decided & ~is_open
    if closed.any() and resolved[closed].all():
        is_open |= ~decided & ~resolved  # This tracker gives every closed issue a resolution.
    if overruled := (defects & is_open & (issues.closed > 0)).sum():
        log.note(f"Took {counted(overruled, 'defect')} as open by status, despite a closing date.")
    # Where no word is known, a closing date or a resolution of any name closes an issue.
    undecided = ~decided & ~is_open & (issues.closed == 0) & ~resolved
    unclear = issues.values(columns).tally(defects & undecided)
    unclear = Counter({name: n for name, n in unclear.items() if states[name] == "unknown"})
    if unclear and not table["closed"] and not closed_by_user:
        each = (Choice(f"{n} is closed", {"closed": [n]}) for n, _ in unclear.most_common(3))
        log.guess("statuses", *each, statuses=unclear)
    if len(defects) >= _FEWEST_TO_EXPECT_A_FIX and is_open.all():
        log.guess("only-open")
    return is_open | undecided


def _last_day(calendar: Calendar, newest: int, issues: Issues) -> date:
    """Return the latest day that the file shows, within the period of its newest issue.

    Edits long after that do not prove that testing went on. Counting those weeks as quiet would
    promise a readiness that nobody tested for.
    """
    log = issues.log
    newest_day, edited = date.fromordinal(newest), date.fromordinal(issues.last_activity)
    period_end = calendar.date_at(np.ceil(calendar.time_at(newest_day) - 1e-9))
    if edited > period_end and not log.options.released:
        log.note(say("later-edits", newest=newest_day, edited=edited))
    latest, release = date.fromordinal(issues.created.max()), log.options.release
    under_test = release and not (log.ship_dates[release] or log.options.released)
    if under_test and latest - period_end >= timedelta(weeks=1):
        went_on = Choice("It went on and found nothing", {"as_of": latest.isoformat()})
        log.guess("release-end", went_on, release=release, newest=newest_day, latest=latest)
    return min(period_end, edited)


def _period_ends(calendar: Calendar, last: date, log: DecisionLog) -> Floats:
    end = calendar.time_at(last)
    limits.refuse_many_periods(end)
    time = np.minimum(np.arange(1, np.ceil(end - 1e-9) + 1), end)
    if end % 1:
        days = (last - calendar.moment_at(len(time) - 1).date()).days + 1
        log.note(say("unfinished-period", last=last, unit=calendar.unit, days=days))
    if calendar.unit == "week" and end < SHORTEST_TEST_IN_WEEKS and not log.options.release:
        log.note('Under three weeks gives very few rows. Count by day: give the period "day".')
    return time


def _warn_of_silence(created: Ints, newest: int, log: DecisionLog) -> None:
    days, options = np.unique(created), log.options
    last = date.fromordinal(days[-1])
    if newest - days[-1] > _QUIET_END_DAYS and not (options.as_of or options.released):
        stopped = Choice(f"It stopped on {spoken(last)}", {"as_of": last.isoformat()})
        log.guess("quiet-end", stopped, last=last)
    gaps = np.diff(days, prepend=days[0])
    if gaps.max() > min(_LONG_SILENCE_DAYS, max(_STRAY_DATE_DAYS, gaps.sum() - gaps.max())):
        before, after = map(date.fromordinal, days[gaps.argmax() - 1 :][:2])
        mostly_later = 2 * (created >= after.toordinal()).sum() > len(created)
        monday = after - timedelta(after.weekday())
        later = Choice(f"From {spoken(monday)}", {"start": monday.isoformat()})
        earlier = Choice(f"Until {spoken(before)}", {"as_of": before.isoformat()})
        log.guess("long-gap", later if mostly_later else earlier, before=before, after=after)
