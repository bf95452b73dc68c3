"""The cards on which the user confirms the reader's guesses, with a chart of each reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard import wording
from dashboard.components import blocks
from dashboard.components.wiring import memory
from dashboard.figures.upload import small_chart
from srgm_core import FailureData
from srgm_core.reading import Guess, Reading, extent, unconfirmed_guesses

Answer = tuple[Guess, int | None]
"""A guess, and which of its alternatives is right. None accepts the guess."""


def for_saved_data(data: FailureData, guesses: Sequence[Guess], version: int) -> list[Any]:
    """Return cards whose buttons save the answer at once. They need no file."""
    answers = [[version, guess.key, other] for guess, other in _answers(guesses)]
    cards = _cards(data, guesses, "upload-confirm")
    return [*cards, memory("upload-confirmations", answers)] if cards else []


def for_new_file(reading: Reading) -> list[Any]:
    """Return cards whose buttons read the tab's file again, with the answer among its options."""
    confirmed = reading.options.get("confirm", [])
    options: list[Mapping[str, Any]] = [
        {"confirm": [*confirmed, guess.key]} if other is None else guess.alternatives[other].options
        for guess, other in _answers(reading.guesses)
    ]
    cards = _cards(reading.data, reading.guesses, "upload-answer")
    return [*cards, memory("upload-answers", options)] if cards else []


def after_editing(record: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parts of a stored reading that change when its rows are edited by hand.

    The other readings lack the edits, so they can no longer be checked or chosen. A warning about
    a mistyped value goes, since the user has now been through the table.
    """
    kept = [
        replace(guess, alternatives=(), incomplete=guess.incomplete or bool(guess.alternatives))
        for guess in unconfirmed_guesses(record)
        if not guess.key.startswith("outlier")
    ]
    stored = [guess.to_dict() for guess in kept]
    return {"guesses": stored, "warnings": [guess.warning for guess in kept], "decisions": []}


def _answers(guesses: Sequence[Guess]) -> list[Answer]:
    return [
        (guess, other) for guess in guesses for other in (None, *range(len(guess.alternatives)))
    ]


def _cards(data: FailureData, guesses: Sequence[Guess], button: str) -> list[html.Div]:
    cards = []
    for guess in guesses:
        options = [
            _option(data, answer, {button: str(number)})
            for number, answer in enumerate(_answers(guesses))
            if answer[0] is guess
        ]
        title = "Which reading is right?" if guess.alternatives else "Check this before you go on"
        card = blocks.card(
            title,
            blocks.notice(guess.warning, "caution"),
            html.Div(options, className="upload-readings"),
        )
        classes = "upload-guess pooled" if guess.key == "releases" else "upload-guess"
        cards.append(html.Div(card, className=classes))
    return cards


def _option(used: FailureData, answer: Answer, id: dict[str, str]) -> html.Div:
    guess, other = answer
    chosen = None if other is None else guess.alternatives[other]
    label, data = (chosen.label, chosen.data) if chosen else (guess.assumed, used)
    button = dmc.Button(label, id=id, variant="light", className="upload-answer")
    if not guess.alternatives:
        return html.Div(button)
    facts = extent(data)
    if len({each.data.open_count() for each in guess.alternatives} | {used.open_count()}) > 1:
        facts += f", {wording.number(data.open_count() or 0)} open"
    chart_id = f"upload-reading-{next(iter(id.values()))}"
    chart = blocks.chart(chart_id, f"{label}: {facts}.", small_chart(data), 130, staticPlot=True)
    top = [html.Strong(facts), None if chosen else blocks.badge("Used for now")]
    return html.Div([html.Div(top), chart, button], className="upload-reading")
