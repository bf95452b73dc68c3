"""The fields of each method. Each is kept in the address under its own name."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.analysis.early_estimate import METHODS, PHASE_FIELDS, Entries, method_in
from dashboard.components.blocks import caption, card, columns, stack
from dashboard.components.controls import TYPING_PAUSE_MS, entered, number_field, select
from dashboard.components.wiring import keep_in_url
from srgm_core.estimation import ROME_FACTORS

FIELDS = ("method", *(name for method in METHODS.values() for name in method.fields))
EXAMPLE = (
    "Project, Size, Defects\nRelease 1, 42, 260\nRelease 2, 55, 290\nRelease 3, 30, 210\n"
    "Release 4, 61, 420\nNew release, 48,"
)
# Far more than any review finds. It stops a slip of the keyboard.
_MOST_DEFECTS = 1e6

for _name in FIELDS:
    keep_in_url(_name, f"estimate-{_name}")


def entries_of(values: tuple[Any, ...]) -> dict[str, str]:
    """Return the fields' values as text, by name. `values` are in the order of `FIELDS`."""
    return {name: "" if v is None else str(v) for name, v in zip(FIELDS, values, strict=True)}


def form(entries: Entries) -> html.Section:
    """Draw the choice of method, and every method's fields with all but the chosen one hidden."""
    chosen, labels = method_in(entries), {key: method.label for key, method in METHODS.items()}
    groups = {"past": _past, "phases": _phases, "factors": _factors, "range": _range}
    return card(
        None,
        select("estimate-method", "Estimate from", chosen, labels),
        *(
            html.Div(stack(*group(entries)), id=f"estimate-{key}-fields", hidden=key != chosen)
            for key, group in groups.items()
        ),
    )


def _number(entries: Entries, name: str, label: str, **options: Any) -> dmc.NumberInput:
    value = entered(entries.get(name))
    shown = value if value is not None and math.isfinite(value) else None
    return number_field(f"estimate-{name}", label, shown, **options)


def _past(entries: Entries) -> list[Any]:
    table = dmc.Textarea(
        id="estimate-past",
        label="Past projects: type them, or paste from a spreadsheet",
        value=entries.get("past", ""),
        placeholder=f"For example:\n{EXAMPLE}",
        autosize=True,
        minRows=7,
        maxRows=16,
        debounce=TYPING_PAUSE_MS,
        spellCheck=False,
    )
    help_text = (
        "Under a row of headers, give at least three projects: name, size in any one unit, and the "
        "defects found from the start of testing on. Then add the new project, with its defects "
        "left empty. Further columns, such as the share of new code, refine the estimate."
    )
    return [table, caption(help_text)]


def _phases(entries: Entries) -> list[Any]:
    fields = (
        _number(entries, name, phase.capitalize(), allowDecimal=False, max=_MOST_DEFECTS)
        for name, phase in PHASE_FIELDS.items()
    )
    help_text = (
        "Enter the defects found in each finished phase, at least the first three. Stop before "
        "the testing that you will track here: the estimate is of the defects left for it."
    )
    return [columns(*fields, narrow=True), caption(help_text)]


def _factors(entries: Entries) -> list[Any]:
    multipliers = (
        _number(entries, name, f"{meaning.capitalize()} ({name})", placeholder="1")
        for name, meaning in ROME_FACTORS.items()
    )
    return [
        columns(
            _number(entries, "kloc", "Size, in thousands of lines"),
            _number(entries, "density", "Usual defects per thousand lines (A)"),
            _number(entries, "within", "Could be out by this many times", placeholder="4"),
            narrow=True,
        ),
        caption(
            "Each factor below multiplies the usual figure for your type of application: 0.9 for "
            "a tenth fewer defects. Take them from your own records or Rome Laboratory’s tables."
        ),
        columns(*multipliers, narrow=True),
    ]


def _range(entries: Entries) -> list[Any]:
    ends = _number(entries, "low", "At least"), _number(entries, "high", "At most")
    help_text = "The defects that testing could ever find. Give a range that holds 9 times in 10."
    return [columns(*ends, narrow=True), caption(help_text)]
