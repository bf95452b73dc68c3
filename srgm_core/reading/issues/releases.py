"""The releases in an export: which issues belong to each, and when each seems to have shipped."""

import re
from datetime import date

import numpy as np

from srgm_core.data import InputError, Ints, fold
from srgm_core.reading.cells import Mask
from srgm_core.reading.decisions import Choice, choice_for
from srgm_core.reading.issues.values import Issues, Values
from srgm_core.reading.phrases import counted, listed, quoted
from srgm_core.reading.vocabulary import patterns, words

_RECENT_ISSUES = 40  # A judgement: the newest issues, which show the release that is under test.
_CURRENT_SHARE = 0.2  # Of those, a judgement. A later release with fewer is only being planned.
# Users go on filing against a shipped release, so a tenth of the issues is enough to show that work
# has moved on. Of 1, 4 and 10, this came nearest to the dates of 80 public releases.
_TAKEOVER_WEIGHT = 10
_STRAY_SHARE = 0.03  # A judgement: a release with less of the defects is not a second test.


def feature_line(version: str) -> str | None:
    """Name the release that a version belongs to: its first two numbers, after any product name.

    >>> [feature_line(name) for name in ("4.1.2-rc1", "v4.1", "API 2.0 beta", "Backlog", "4.x")]
    ['4.1', '4.1', 'API 2.0', None, None]
    """
    if not (parts := patterns.NUMBERED_VERSION.fullmatch(version := str(version).strip())):
        return version if fold(version) and not words.NOT_A_RELEASE.within(version) else None
    name, major, minor, rest = parts.groups()
    range_or_date = not minor and re.match(r"(?i)\.x|-\d\d-\d", rest)
    if range_or_date or words.NOT_A_RELEASE.within(name):
        return None
    name = "" if name in words.VERSION else re.sub(r"(?i)(?<=\W)v$", "", name)
    return f"{name}{major}.{minor}" if minor else name + major


def is_patch(version: str) -> bool:
    """Tell whether `version`, such as "4.1.2", can only exist once its release has shipped."""
    return re.fullmatch(r"\D*\d+\.\d+\.[1-9]\d?", version) is not None


def _version_order(release: str) -> tuple[str, list[int]]:
    """Return the product's name and the numbers in `release`, which sort "4.9" before "4.10"."""
    return re.split(r"\d", release)[0], [int(n) for n in re.findall(r"\d{1,9}", release)]


def other_releases(issues: Issues, kept: Mask) -> Mask | bool:
    """Record the releases among `kept`, and mark the issues outside the one chosen, if any."""
    log, releases = issues.log, _releases(issues)
    log.ship_dates = _ship_dates(issues, releases, kept & (issues.created > 0))
    if log.ship_dates:
        log.offered["release"] = {name: name for name in log.ship_dates}
    if not (chosen := log.option("release") if log.ship_dates else log.options.release):
        return False
    if chosen not in log.ship_dates:
        known = f"Choose from {listed(log.ship_dates, 12)}." if log.ship_dates else "None has any."
        raise InputError(f"No issue has a version in the release {quoted(chosen)}. {known}")
    log.releases = (chosen,)
    own = releases.having(chosen.__eq__)
    versions = issues.groupings["version"].tally(kept & own)
    if folded := [name for name in versions if name != chosen == feature_line(name)]:
        folded.sort(key=_version_order)
        log.release_notes.append(f"Counted {listed(folded)} as part of {chosen}.")
    if shared := (kept & own & releases.where(lambda names: len(names) > 1)).sum():
        log.release_notes.append(f"{chosen} shares {counted(shared, 'issue')} with other releases.")
    log.notes += log.release_notes
    # An issue with no version belongs to the first release that had not shipped at the time.
    ends = np.maximum.accumulate([d.toordinal() if d else np.inf for d in log.ship_dates.values()])
    place = ends.searchsorted(np.where(issues.created > 0, issues.created, issues.created.max()))
    by_date = kept & ~releases.where(bool) & (place == list(log.ship_dates).index(chosen))
    if not by_date.any() or log.option("unversioned", "by-date") != "by-date":
        return ~own
    other, answered = choice_for("unversioned", "leave-out"), bool(log.options.unversioned)
    note = log.guess("unversioned", other, confirmed=answered, issues=by_date.sum(), release=chosen)
    log.release_notes.append(note)
    return ~(own | by_date)


def warn_if_pooled(issues: Issues, defects: Mask) -> None:
    """Record the releases that `defects` come from, and warn if they are not one test."""
    log, releases = issues.log, _releases(issues)
    if log.options.release or log.options.version:
        return
    tally = releases.tally(defects)
    names = [name for name in log.ship_dates if name in tally]
    main = [name for name in names if tally[name] > max(1, _STRAY_SHARE * defects.sum())]
    if len(main) > 1 and issues.table["version"][0].field == "target":
        # One test's defects may be planned for several versions, which then overlap in time.
        days = [issues.created[defects & releases.having(name.__eq__)] for name in main]
        first, third = np.transpose([np.percentile(each, [25, 75]) for each in days])
        main = main if third.min() < first.max() else []
    log.releases = tuple(names if len(main) > 1 else [name for name, _ in tally.most_common(1)])
    if len(main) > 1:
        current = next((name for name in names if log.ship_dates[name] is None), names[-1])
        only = Choice(f"Only {current}", {"release": current})
        log.guess("releases/issues", only, count=len(names), releases=listed(names, 8))


def _releases(issues: Issues) -> Values:
    """Return the releases that each issue affects, or else those that it is to be fixed in."""
    both = issues.groupings["version"], issues.values(issues.table["fix-version"], split=True)
    lines = {name: feature_line(name) or "" for values in both for name in values.tally()}
    if any(_version_order(line)[1] for line in lines.values()):
        # Beside numbered versions, a name with no number is a theme or a branch.
        lines = {name: line if _version_order(line)[1] else "" for name, line in lines.items()}
    affected, target = (values.map(lambda names: map(lines.__getitem__, names)) for values in both)
    return affected.otherwise(target)


def _ship_dates(issues: Issues, releases: Values, among: Mask) -> dict[str, date | None]:
    """Guess that each release shipped when the next took over. The current one has no date."""
    days = {n: issues.created[among & releases.having(n.__eq__)] for n in releases.tally(among)}
    one_product = len({_version_order(name)[0] for name in days}) == 1
    names = sorted(days, key=_version_order if one_product else lambda n: np.median(days[n]))
    versioned = among & releases.where(bool)
    newest = np.sort(issues.created[versioned])[-_RECENT_ISSUES:]
    recent = versioned & (issues.created >= min(newest, default=0))
    busy = [n for n, k in releases.tally(recent).items() if k >= _CURRENT_SHARE * recent.sum()]
    current = max(map(names.index, busy), default=len(names) - 1)
    dates: dict[str, date | None] = dict.fromkeys(names)
    patches = [name for name in issues.groupings["version"].tally(among) if is_patch(name)]
    affects = any(column.field == "version" for column in issues.table["version"])
    for place, name in enumerate(names[: max(current, 0)]):
        day = _takeover(days[name], np.concatenate([days[n] for n in names[place + 1 :]]))
        own = {patch for patch in patches if affects and feature_line(patch) == name}
        patched = issues.created[among & issues.groupings["version"].having(own.__contains__)]
        if patched.size:  # The earliest few may have been given their version later.
            day = min(day, int(np.percentile(patched, 10)))
        dates[name] = date.fromordinal(max(day, days[name].min()))
    return dates


def _takeover(own: Ints, later: Ints) -> int:
    """Return the day from which later releases have a steady share of the new issues."""
    days, weights = np.append(own, later), np.repeat([1, -_TAKEOVER_WEIGHT], [len(own), len(later)])
    return int(days.min() + np.bincount(days - days.min(), weights).cumsum().argmax())
