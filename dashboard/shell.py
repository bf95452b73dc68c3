"""The frame around every page: the top bar, the navigation and the colour scheme."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.components.blocks import icon, placeholder, stack
from dashboard.components.page import Page, address
from dashboard.figures.theme import FONT
from dashboard.pages import PAGES

NAME = "Release readiness"

# Mantine takes a colour as ten shades, lightest first.
_BRAND_SHADES = "#eaf4fc #d3e7f7 #a6cdee #8cc1ec #6cb0e6 #2b83c6 #1c74b8 #0f63a4 #0b548c #084472"
_THEME = {
    "fontFamily": FONT,
    "primaryColor": "brand",
    "primaryShade": 7,
    "colors": {"brand": _BRAND_SHADES.split()},
    "defaultRadius": "md",
    "respectReducedMotion": True,
    "cursorType": "pointer",
}


def layout(can_sign_out: bool = False) -> dmc.MantineProvider:
    """Return the app's frame. The router fills in the page and the navigation."""
    scheme_toggle = dmc.ColorSchemeToggle(
        id="colour-scheme",
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        variant="default",
        size="lg",
        **{"aria-label": "Switch between light and dark"},
    )
    logo = html.Img(src=address("assets/logo.svg"), alt="")
    brand = dcc.Link([logo, NAME], href=address(), className="brand")
    sign_out_button = html.Button("Sign out", className="quiet-button")
    sign_out = html.Form(sign_out_button, action=address("sign-out"), method="POST")
    labelled: dict[str, Any] = {"aria-label": "Pages"}
    frame = [
        html.A("Skip to the content", href="#page", className="skip-link"),
        html.Header(
            [brand, dmc.Group([sign_out if can_sign_out else None, scheme_toggle])],
            className="top-bar",
        ),
        html.Nav(id="navigation", className="navigation", **labelled),
        html.Main(stack(placeholder(90), placeholder(420)), id="page", tabIndex=-1),
    ]
    invisible = [
        dcc.Location(id="url", refresh=False),
        dcc.Location(id="go-to", refresh="callback-nav"),
        *(dcc.Store(id=name) for name in ("route", "redraw", "page-title")),
        dmc.NotificationContainer(id="notifications", position="top-center"),
    ]
    children = [html.Div(frame, className="shell"), *invisible]
    return dmc.MantineProvider(children, theme=_THEME, defaultColorScheme="auto")


def navigation(current: Page | None, project_id: str | None) -> list[dmc.Anchor]:
    """Return a link to each page, with `current` marked."""
    return [
        dmc.Anchor(
            [
                icon(page.icon),
                html.Span(page.title, className="wide-only"),
                html.Span(page.short_title or page.title, className="phone-only"),
            ],
            href=address(page.slug, project_id),
            id=f"nav-{page.slug or 'projects'}",
            underline="never",
            **{"aria-current": "page" if page is current else "false"},
        )
        for page in PAGES
    ]
