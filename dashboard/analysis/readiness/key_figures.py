"""The few large figures that follow a briefing's headline."""

from typing import NamedTuple

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing import Briefing
from dashboard.analysis.readiness.live_product import latest_length
from srgm_core import FailureData
from srgm_core.planning import open_severe


class KeyFigure(NamedTuple):
    """One large figure, with its label and a line under it."""

    label: str
    value: str
    detail: str | None = None


def key_figures(briefing: Briefing) -> dict[str, KeyFigure]:
    """Return the figures of a release that has not shipped, by name."""
    data, figures = briefing.data, {}
    if briefing.live and (latest := briefing.live.latest):
        usual = f"Usual: {latest.usual_low:,} to {latest.usual_high:,}"
        label = f"Last {latest_length(data, latest)}"
        figures["latest"] = KeyFigure(label, f"{latest.found:,}", usual)
    if briefing.lead == "verdict":
        detail = _why_no_date(briefing) if briefing.sign_off is None else briefing.sign_off_range
        figures["sign-off"] = KeyFigure("Sign-off expected", briefing.sign_off_words, detail)
    if expected := briefing.expected:
        label = "Defects after release"
        if briefing.verdict.release > data.end:  # The checklist's figure is for a release now.
            label = "Defects after planned release"
        elif briefing.live:
            label = f"Next {wording.stretch(data, briefing.period)}"
        detail = f"Range: {expected.range_words}"
        figures["defects"] = KeyFigure(label, f"{expected.middle:,}", detail)
    return figures | {"open": open_figure(data)}


def open_figure(data: FailureData) -> KeyFigure:
    """Return the open severe defects, or all open defects where severities are not recorded."""
    severe = open_severe(data)
    if len(severe) == 1:
        [(level, open_now)] = severe
        return KeyFigure(f"Open {words.defects_named(level)}", f"{open_now:,}")
    if severe:
        each = ", ".join(f"{count:,} {level}" for level, count in severe)
        return KeyFigure("Open severe defects", f"{sum(count for _, count in severe):,}", each)
    count = data.open_count()
    return KeyFigure("Open defects", "Not recorded" if count is None else f"{count:,}")


def _why_no_date(briefing: Briefing) -> str | None:
    if words.is_met_only_today(briefing.verdict):
        return "Check again nearer the day"
    unmet = [each for each in briefing.conditions if not each.met]
    on_open = [each for each in unmet if each.kind == "open"]
    if any(each.chance is None for each in on_open) or (on_open and briefing.data.fixed is None):
        return "The data has no dates of fixes"
    if on_open and (briefing.verdict.expects_growth or len(on_open) == len(unmet)):
        return "At the present pace of fixing"
    return "Defects must slow further" if unmet and briefing.verdict.expects_growth else None
