"""Words for how well a project's fixes work."""

from dashboard import wording
from dashboard.store import Project
from srgm_core import Debugging


def in_words(debugging: Debugging) -> str:
    """Return words such as "20% of fixes fail and 5% of the rest add a defect"."""
    failing, adding = (f"{wording.number(100 * s, 2)}%" for s in (1 - debugging.p, debugging.alpha))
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
    text = (
        f"These figures assume that from now on {in_words(quality.future)}, "
        f"where so far {in_words(quality.past)}."
    )
    if project.data.total == quality.found:
        return text
    return (
        f"{text} The data has changed since this was entered. If it already shows the change, "
        "that is being counted twice: update it on Release planning."
    )
