"""What changed between two recorded verdicts, in words."""

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.store.settings import Moment, RecordedVerdict
from srgm_core.data import is_severe


def change_words(before: RecordedVerdict, now: RecordedVerdict) -> str:
    """Return the verdict's move and its largest cause, in one sentence or two."""
    parts = [_label_change(before, now), next(iter(_figure_changes(before, now)), None)]
    return " ".join(filter(None, [*parts, _settings_change(before, now)]))


def change_lines(before: RecordedVerdict, now: RecordedVerdict) -> list[str]:
    """Return a sentence for each thing that changed, the most important first."""
    lines = [_label_change(before, now), *_figure_changes(before, now)]
    return [line for line in (*lines, _settings_change(before, now)) if line]


def moment_words(moment: Moment) -> str:
    """Return words such as "4 Aug 2026" or "week 24"."""
    if moment.date is not None:
        return wording.day(moment.date)
    return f"{moment.unit} {wording.number(moment.time)}"


def _label_change(before: RecordedVerdict, now: RecordedVerdict) -> str:
    if before.label == now.label:
        return f"Still “{now.label}”."
    return f"It was “{before.label}”, and is now “{now.label}”."


def _figure_changes(before: RecordedVerdict, now: RecordedVerdict) -> list[str]:
    changes = [
        *_open_changes(before, now),
        _sign_off_change(before, now)
        or _chance_change(before, now)
        or _forecast_change(before, now),
        _found_change(now.found - before.found),
    ]
    return [change for change in changes if change]


def _open_changes(before: RecordedVerdict, now: RecordedVerdict) -> list[str]:
    """Describe each change in the open defects that are severe, or that a condition limits."""
    limited = {each.severity for each in now.conditions if each.kind == "open"}
    counts = [
        (words.defects_named(level), before.open_by_severity.get(level, 0), count)
        for level, count in now.open_by_severity.items()
        if before.open_by_severity and (is_severe(level) or level in limited)
    ]
    shows_all_open = None in limited or not now.open_by_severity
    if shows_all_open and before.open_count is not None and now.open_count is not None:
        counts.append(("defects", before.open_count, now.open_count))
    return [_moved(f"Open {name}", was, count) for name, was, count in counts if was != count]


def _sign_off_change(before: RecordedVerdict, now: RecordedVerdict) -> str | None:
    was, date = _coming_sign_off(before), _coming_sign_off(now)
    if date and was:
        return None if date == was else f"Sign-off moved from {was} to {date}."
    if date:
        return f"Sign-off is now expected: {date}."
    if was and not now.sign_off:
        return f"Sign-off was expected for {was}, and now has no date."
    return None


def _coming_sign_off(verdict: RecordedVerdict) -> str | None:
    """Return the sign-off date in words, unless there was none or it was "now"."""
    is_ahead = verdict.sign_off is not None and verdict.sign_off != verdict.as_of
    return moment_words(verdict.sign_off) if verdict.sign_off and is_ahead else None


def _chance_change(before: RecordedVerdict, now: RecordedVerdict) -> str | None:
    # A chance of exactly 0 is a counted condition that is not met, which has its own sentence.
    if not before.chance or not now.chance:
        return None
    was, chance = wording.chance(before.chance), wording.chance(now.chance)
    way = "rose" if now.chance > before.chance else "fell"
    return None if was == chance else f"Chance {way} from {was} to {chance}."


def _forecast_change(before: RecordedVerdict, now: RecordedVerdict) -> str | None:
    is_same_period = (before.period, before.unit) == (now.period, now.unit)
    if not (before.expected and now.expected and is_same_period):
        return None
    (_, was, _), (_, count, _) = before.expected, now.expected
    return None if was == count else _moved("The forecast", was, count)


def _found_change(added: int) -> str:
    if added < 0:
        return f"The data has {wording.count(-added, 'fewer defect')} than before."
    return f"Found {wording.count(added, 'new defect')}." if added else "No new defects."


def _settings_change(before: RecordedVerdict, now: RecordedVerdict) -> str | None:
    settings = {"criterion": "conditions", "plan": "plan", "process": "way of working"}
    changed = [name for key, name in settings.items() if getattr(before, key) != getattr(now, key)]
    return f"The {wording.listing(changed)} changed too." if changed else None


def _moved(what: str, was: float, now: float) -> str:
    return f"{what} {'rose' if now > was else 'fell'} from {was:,.0f} to {now:,.0f}."
