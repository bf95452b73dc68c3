"""Telling the user that something worked, or why it did not."""

import logging
from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from dash import set_props

from dashboard.components.blocks import Tone, notice
from dashboard.store import Conflict, NotFound
from srgm_core import InputError

_log = logging.getLogger(__name__)
_COLOURS = {"neutral": "brand", "good": "teal", "caution": "orange", "bad": "red"}
# Long enough to read a sentence. A judgement.
_MESSAGE_SHOWN_MS = 5000


def notify(message: str, tone: Tone = "good") -> None:
    """Show a pop-up message, from a callback. An error stays until it is closed."""
    note = {
        "action": "show",
        "id": message,  # A dragged slider must not pile up copies.
        "message": message,
        "color": _COLOURS[tone],
        "autoClose": False if tone == "bad" else _MESSAGE_SHOWN_MS,
        "closeButtonProps": {"aria-label": "Close"},
        "withBorder": True,
    }
    set_props("notifications", {"sendNotifications": [note]})


def explain(error: Exception) -> str:
    """Return an error's message for the user. An unforeseen error goes to the log instead."""
    if isinstance(error, InputError | Conflict | NotFound):
        return str(error)
    _log.error("Unexpected error", exc_info=error)
    if isinstance(error, sa.exc.OperationalError | sa.exc.TimeoutError):
        return (
            "The server's database is not answering, or its disk is full. What was saved before "
            "is safe. Try again, and if it persists, tell whoever runs the server."
        )
    return "Something went wrong on our side. Your data is safe. Reload the page to try again."


def guarded(draw: Callable[..., Any], *arguments: Any) -> Any:
    """Return `draw(*arguments)`, or a notice of its error, so that the page still shows."""
    try:
        return draw(*arguments)
    except InputError as error:
        return notice(str(error), "caution")
    except Exception as error:
        return notice(explain(error), "bad", title="This part could not be shown")
