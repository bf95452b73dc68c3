"""The page that estimates defects before testing. It needs no project: its state is its address."""

from typing import Any

from dashboard.analysis.early_estimate import saved_entries
from dashboard.components.page import Page, View
from dashboard.pages.estimate.estimator import estimator


def _of_project(view: View) -> Any:
    return estimator({**saved_entries(view.project), **view.query}, view.project.id)


PAGE = Page(
    slug="estimate",
    title="Before testing starts",
    icon="readiness",
    sections=(_of_project,),
    from_query=estimator,
)
