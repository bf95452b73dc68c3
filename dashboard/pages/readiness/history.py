"""The verdicts as they were given."""

from dash import html

from dashboard import wording
from dashboard.analysis.readiness.verdict_changes import moment_words
from dashboard.components.deferred import folded
from dashboard.components.page import View
from dashboard.components.tables import table
from dashboard.store import Project, open_store
from dashboard.store.settings import RecordedVerdict


def weekly_verdicts(project: Project) -> list[RecordedVerdict]:
    """Return the last verdict given on each end of the data, in the order of those ends."""
    data = project.data
    by_time = {each.as_of.time_in(data): each for each in open_store().verdicts(project.id)}
    return [by_time[t] for t in sorted(t for t in by_time if t is not None and t <= data.end)]


@folded(
    "readiness-history",
    "Past verdicts",
    when=lambda view: len(open_store().verdicts(view.project.id)) > 1,
)
def past_verdicts(view: View) -> html.Div:
    """Return every recorded verdict in its own words, the latest first."""
    rows = [
        [
            each.headline,
            wording.day(each.day),
            wording.capitalised(moment_words(each.as_of)),
            wording.UNKNOWN if each.chance is None else wording.chance(each.chance),
            wording.capitalised(moment_words(each.sign_off)) if each.sign_off else wording.UNKNOWN,
        ]
        for each in reversed(open_store().verdicts(view.project.id))
    ]
    return table("Past verdicts", ["Verdict", "Given on", "Data up to", "Chance", "Sign-off"], rows)
