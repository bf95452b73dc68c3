"""The briefing of a shipped release, in words."""

from dashboard import wording
from dashboard.analysis.readiness import verdict_words as words
from dashboard.analysis.readiness.briefing_words import BriefingText, KeyFigure, open_figure
from dashboard.analysis.readiness.since_release import FieldRecord, field_record
from dashboard.store import Project
from dashboard.store.settings import RecordedVerdict, unit_ratio
from srgm_core import FailureData

_AGAINST_FORECAST = {
    "within": ", within the forecast’s range",
    "above": ", more than forecast",
    "below": ", fewer than forecast",
    None: "",
}


def shipped_text(project: Project) -> BriefingText:
    """Return what is said of a release that has shipped, in place of a verdict."""
    data, record, shipment = project.data, field_record(project), project.settings.shipped
    figures = {"open": open_figure(data)}
    if record is None or data.released is None:
        detail = "Give the ship date, to see what came after it."
        return BriefingText(headline="This release has shipped.", detail=detail, figures=figures)
    that_day = shipment.verdict if shipment else None
    return BriefingText(
        headline=_headline(data, data.released, record, that_day),
        detail=f"The verdict that day was “{that_day.label}”." if that_day else "",
        tone="caution" if record.state == "above" else "neutral",
        figures=_figures(data, record, that_day) | figures,
    )


def _headline(
    data: FailureData, released: float, record: FieldRecord, that_day: RecordedVerdict | None
) -> str:
    shipped = f"Shipped {'on' if data.calendar.start else 'after'} {wording.when(data, released)}"
    if record.length:
        found = words.defects(record.found_by(record.length))
        length = _length(data, record.length)
        return f"{shipped}: {found} in the first {length}{_AGAINST_FORECAST[record.state]}."
    if not (that_day and that_day.expected):
        return f"{shipped}."
    low, middle, high = that_day.expected
    within = words.after_release(data, _period(data, that_day))
    return f"{shipped}. Expect about {words.defects(middle)} ({low:,.0f} to {high:,.0f}) {within}."


def _figures(
    data: FailureData, record: FieldRecord, that_day: RecordedVerdict | None
) -> dict[str, KeyFigure]:
    figures = {}
    if record.length and (expected := record.expected_by(record.length)):
        label = f"Forecast for {wording.span(data, _rounded(record.length))}"
        figures["forecast"] = KeyFigure(
            label, f"{expected.middle:,}", f"Range: {expected.range_words}"
        )
    if record.length and that_day and that_day.criterion and that_day.criterion.defects is not None:
        period, limit = _period(data, that_day), that_day.criterion.defects
        found, is_over = record.found_by(period), record.times[-1] >= period
        state = "Exceeded" if found > limit else "Kept" if is_over else "Kept so far"
        label = f"Limit of {limit:,} in {wording.span(data, period)}"
        figures["limit"] = KeyFigure(label, state, f"{found:,} found")
    return figures


def _period(data: FailureData, verdict: RecordedVerdict) -> float:
    return verdict.period * unit_ratio(verdict.unit, data)


def _length(data: FailureData, length: float) -> str:
    """Return a length in whole units, and less than a week or a month in days."""
    if length < 1 and (days := length * (data.calendar.days_per_unit or 0)) >= 1:
        return wording.count(round(days), "day").removeprefix("1 ")
    return wording.stretch(data, _rounded(length))


def _rounded(length: float) -> float:
    return round(length) if length >= 1 else length
