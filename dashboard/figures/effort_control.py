"""The effort-control chart: the additional testing that each target of defects takes."""

import numpy as np

from dashboard import wording
from dashboard.analysis.planning.effort_control import EffortControl
from dashboard.figures import marks
from dashboard.figures.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    Figure,
    Trace,
    axis,
    figure,
    plain,
)

# The line runs this many times as high as the plot, so that it leaves through the top edge.
_OVERSHOOT = 3
# A judgement: the vertical axis ends a little above the most testing that is worth drawing.
_TOP_MARGIN = 1.05
# Plotly marks halves on an axis that is shorter than about this.
_SHORT_AXIS = 8
_GOAL_LABELS = {
    "the conditions": "Meets the conditions",
    "the limit": "Meets the limit",
    "sign-off": "Likely sign-off",
}


def heights(control: EffortControl) -> list[float]:
    """Return where each target's marker goes on the vertical axis."""
    return marks.values(np.minimum(control.curve.middle * control.unit.per_testing, _top(control)))


def additional_by_target(control: EffortControl, row: int) -> Figure:
    """Draw the curve with the target in `row` picked. `assets/planning.js` moves the last trace."""
    curve, top, noun = control.curve, _top(control), control.unit.noun
    targets, ys = curve.targets, heights(control)
    low, middle, high = (
        e * control.unit.per_testing for e in (curve.low, curve.middle, curve.high)
    )
    hover = [plain(f"{int(each.defects):,} defects: {each.additional}") for each in control.targets]
    line = marks.line(targets, np.minimum(middle, _OVERSHOOT * top), "Likely")
    line |= {"line": {"color": BLUE, "width": 3}, "text": hover, "hoverinfo": "text"}
    plan_side = "top center" if curve.reached > targets[0] else "top right"
    traces = [
        marks.band(targets, np.minimum(low, top), np.minimum(high, top), "50% range"),
        line,
        _marker(curve.reached, 0, "The plan", INK, "diamond", plan_side),
    ]
    if curve.implied is not None:
        height = ys[int(np.searchsorted(targets, curve.implied))]
        # At the foot of the chart, the label goes where the plan's own is not.
        side = "bottom right" if height > top / 10 else "top right"
        traces.append(
            _marker(curve.implied, height, _GOAL_LABELS[control.goal], GREEN, "circle", side)
        )
    traces.append(
        _picked(float(targets[0]), float(targets[row]), ys[row], control.targets[row].additional)
    )
    guides = []
    if control.likely_total is not None and control.likely_total <= targets[-1]:
        side = "left" if control.likely_total > targets.mean() else "right"
        guides.append(marks.vertical(control.likely_total, "Likely total", GREY, side=side))
    span = targets[-1] - targets[0]
    x = axis(
        "Target: defects found in all",
        range=[targets[0], targets[-1]],
        tickformat=",d",
        automargin=False,
    )
    title = wording.plural(noun) + ("" if control.unit.is_people else " of testing")
    y = axis(f"Additional {title}", range=[0, top], automargin=False)
    return figure(
        traces,
        {**x, **_whole_ticks(span)},
        {**y, **_whole_ticks(top if control.unit.is_people else np.inf)},
        guides,
        hovermode="x",
        hoverdistance=-1,
    )


def picked_label(height: float, amount: str) -> str:
    """Return what is written where the picked target's line meets the vertical axis."""
    return f"<b> +{plain(amount)}</b>" if height and amount[0].isdigit() else ""


def _top(control: EffortControl) -> float:
    """Return the upper end of the vertical axis."""
    return _TOP_MARGIN * control.curve.most * control.unit.per_testing


def _whole_ticks(span: float) -> dict[str, int]:
    """Stop Plotly from marking halves of a defect or of a person on a short axis."""
    return {"dtick": 1} if 1 <= span < _SHORT_AXIS else {}


def _marker(target: float, height: float, name: str, colour: str, symbol: str, side: str) -> Trace:
    style = {"color": colour, "size": 13, "symbol": symbol}
    label = {
        "mode": "markers+text",
        "text": [name.replace(" conditions", "<br>conditions")],
        "textposition": side,
        "showlegend": False,
    }
    return marks.points([target], [height], name, marker=style, hoverinfo="skip") | label


def _picked(left: float, target: float, height: float, amount: str) -> Trace:
    """Return a ring on the target, with a dotted line from it to each axis."""
    ring = {"color": ORANGE, "size": [0, 22, 0], "symbol": "circle-open", "opacity": 1}
    return marks.line([left, target, target], [height, height, 0], "Target") | {
        "mode": "lines+markers+text",
        "text": [picked_label(height, amount), "", ""],
        "textposition": "top right",
        "line": {"color": ORANGE, "width": 1.5, "dash": "dot"},
        "marker": ring | {"line": {"width": 3}},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }
