"""Words for how well a project's fixes work."""

from dashboard import wording
from dashboard.store import Project
from srgm_core import Debugging


def in_words(debugging: Debugging) -> str:
    """Return words such as "20% of fixes fail and 5% of the rest add a defect"."""
    failing, adding = _shares(debugging)
    if debugging.p == 1:
        return f"{adding} of fixes add a defect" if debugging.alpha else "every fix works"
    if debugging.alpha:
        return f"{failing} of fixes fail and {adding} of the rest add a defect"
    return f"{failing} of fixes fail"


def assumed_change(project: Project) -> str | None:
    """Describe the saved change in fixing that the forecast rests on, if there is one."""
    quality = project.settings.fix_quality
    if quality is None or quality.change is None:
        return None
    text = f"Your assumption: from now on {_changed_shares(quality.past, quality.future)}."
    if project.data.total == quality.found:
        return text
    return (
        f"{text} The data has changed since this was entered. If it already shows the change, "
        "that is being counted twice: update it on Release planning."
    )


def _changed_shares(past: Debugging, future: Debugging) -> str:
    """Return words such as "20% of fixes fail (10% so far)" for each share that differs."""
    outcomes = "of fixes fail", "of working fixes add a defect"
    shares = zip(_shares(past), _shares(future), outcomes, strict=True)
    changed = [f"{new} {outcome} ({old} so far)" for old, new, outcome in shares if new != old]
    return wording.listing(changed) or in_words(future)


def _shares(debugging: Debugging) -> list[str]:
    """Return the percentages of fixes that fail, and of the rest that add a defect."""
    return [f"{wording.number(100 * share, 2)}%" for share in (1 - debugging.p, debugging.alpha)]
