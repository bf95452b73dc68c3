"""Samples that open in one click."""

from dash import ALL, Input, html

from dashboard.analysis.projects.samples import project_for
from dashboard.components.blocks import card
from dashboard.components.page import address
from dashboard.components.wiring import callback, go_to, pressed
from dashboard.figures.sparkline import sparkline
from srgm_core.data import SAMPLES, Sample


def section() -> html.Section:
    """Return the card with a tile for each sample."""
    tiles = html.Div([_tile(sample) for sample in SAMPLES.values()], className="projects-samples")
    return card(
        "Try a sample",
        tiles,
        hint="One click opens it as a project of your own, with a made-up date and conditions.",
    )


def _tile(sample: Sample) -> html.Button:
    parts = [
        html.Img(src=sparkline(sample.data), alt=""),
        html.Strong(sample.name),
        html.Span(sample.about),
        html.Small(sample.credit),
    ]
    return html.Button(parts, id={"projects-sample": sample.key}, className="projects-sample")


@callback(Input({"projects-sample": ALL}, "n_clicks"), prevent_initial_call=True)
def _open(_: list[int | None]) -> None:
    go_to(address("readiness", project_for(SAMPLES[pressed()]).id))
