"""Tables. Each has a button that `assets/csv.js` turns into a download."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
from dash import html

from dashboard.components.blocks import icon

# A grid of up to this many rows is shown whole. It is enough for the catalogue of curves.
_ROWS_WITHOUT_SCROLLING = 25
# In characters. On a phone, longer text may wrap, but a date or a short range never does.
_LONGEST_UNBROKEN_CELL = 14
_COLUMNS_ON_A_PHONE = 3
# In pixels: about a dozen rows.
_SCROLLING_HEIGHT = 480


def table(name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> html.Div:
    """Return a plain table of text, which is quick enough to redraw while a slider moves.

    The first column names the row; the others are aligned to the right.
    """
    head = html.Thead(html.Tr([html.Th(header, scope="col") for header in headers]))
    body = html.Tbody(
        [html.Tr([html.Th(first, scope="row"), *map(_cell, rest)]) for first, *rest in rows]
    )
    labelled: dict[str, Any] = {"aria-label": name}
    scroller = html.Div(
        html.Table([head, body]), className="table-scroll", tabIndex=0, role="group", **labelled
    )
    return _with_download(name, scroller)


def _cell(content: Any) -> html.Td:
    is_long = isinstance(content, str) and len(content) > _LONGEST_UNBROKEN_CELL
    return html.Td(content, className="long") if is_long else html.Td(content)


def grid(
    id: str,
    name: str,
    columns: Sequence[Mapping[str, Any]],
    rows: Sequence[Mapping[str, Any]],
    **grid_options: Any,
) -> html.Div:
    """Return a table that sorts, scrolls through many rows, or can be edited."""
    short = 0 < len(rows) <= _ROWS_WITHOUT_SCROLLING
    component = dag.AgGrid(
        id=id,
        columnDefs=list(columns),
        rowData=list(rows),
        defaultColDef={
            "flex": 1,
            "minWidth": 110,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={
            "domLayout": "autoHeight" if short else "normal",
            "animateRows": False,
            "suppressMovableColumns": True,
            "suppressFieldDotNotation": True,
            **grid_options,
        },
        style={"height": None if short else _SCROLLING_HEIGHT},
    )
    # A phone shows no scroll bar, and a grid can look complete where a column happens to end.
    hint = html.Span("Swipe the table sideways for more.", className="caption phone-only")
    is_wide = len(columns) > _COLUMNS_ON_A_PHONE
    return _with_download(name, html.Div([component, hint]) if is_wide else component, grid_id=id)


def column(field: str, header: str, **options: Any) -> dict[str, Any]:
    """Return the definition of one column of a `grid`."""
    return {"field": field, "headerName": header, **options}


def number_column(field: str, header: str, form: str = ",.4~r", **options: Any) -> dict[str, Any]:
    """Return a column of numbers, shown in the d3 format `form`. None shows as a dash."""
    shown = f"params.value == null ? '–' : d3.format('{form}')(params.value)"
    return column(field, header, type="rightAligned", valueFormatter={"function": shown}, **options)


def _with_download(name: str, content: Any, grid_id: str = "") -> html.Div:
    attributes: dict[str, Any] = {
        "data-csv": name,
        "data-grid": grid_id,
        "aria-label": f"Download CSV: {name}",
    }
    button = html.Button([icon("download"), "Download CSV"], className="quiet-button", **attributes)
    return html.Div([content, button], className="table")
