"""The periods by which a list of issues is counted, and the day on which the last one ends."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from srgm_core.data import Calendar, Floats, Ints
from srgm_core.reading import limits
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice, DecisionLog
from srgm_core.reading.issues.values import Issues
from srgm_core.reading.phrases import message, spoken

SHORTEST_TEST_IN_WEEKS = 3  # A forecast needs three periods.
_QUIET_END_DAYS = 21  # A judgement: after this long without a defect, testing may have stopped.
_LONG_SILENCE_DAYS = 365  # A judgement: a gap this long may be a mistyped date or a second test.
_STRAY_DATE_DAYS = 90  # A gap this long counts too, if the other dates span less than it.
_FIELD_DAYS = 26 * 7  # A judgement: how long a shipped release is followed after it shipped.


class Periods(NamedTuple):
    """The periods of a test, and the day on which each of its defects counts as found."""

    calendar: Calendar
    time: Floats  # Each period's end.
    end_days: Ints  # Each period's last day, as an ordinal.
    last_day: date
    created: Ints  # As ordinals. A defect with no date has the last day.

    def containing(self, days: Ints) -> Ints:
        """Return the period that each of `days`, given as ordinals, falls in."""
        return np.searchsorted(self.end_days, days)


def periods_of(issues: Issues, defects: Mask, newest: int) -> Periods:
    """Return the periods from the first defect to `newest`, the day of the test's last issue."""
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
    created = np.where(issues.created > 0, issues.created, last.toordinal())[defects]
    _warn_of_silence(created, newest, log)
    end_days = np.array([calendar.date_at(t).toordinal() for t in time])
    return Periods(calendar, time, end_days, last, created)


def _last_day(calendar: Calendar, newest: int, issues: Issues) -> date:
    """Return the latest day that the file shows, within the period of its newest issue.

    Edits long after that do not prove that testing went on. Counting those weeks as quiet would
    promise a readiness that nobody tested for.
    """
    log = issues.log
    newest_day, edited = date.fromordinal(newest), date.fromordinal(issues.last_activity)
    period_end = calendar.date_at(np.ceil(calendar.time_at(newest_day) - 1e-9))
    if edited > period_end and not log.options.released:
        log.note(message("later-edits", newest=newest_day, edited=edited))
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
        log.note(message("unfinished-period", last=last, unit=calendar.unit, days=days))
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
        before, after = map(date.fromordinal, days[[gaps.argmax() - 1, gaps.argmax()]])
        mostly_later = 2 * (created >= after.toordinal()).sum() > len(created)
        monday = after - timedelta(after.weekday())
        later = Choice(f"From {spoken(monday)}", {"start": monday.isoformat()})
        earlier = Choice(f"Until {spoken(before)}", {"as_of": before.isoformat()})
        log.guess("long-gap", later if mostly_later else earlier, before=before, after=after)
