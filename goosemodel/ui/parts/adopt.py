"""The button that ends each page of field data: it puts an estimate into the scenario."""

import streamlit as st

from goosemodel.fields import Number
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.state import Edit, visit
from goosemodel.ui.parts.plan.levers import Place, Target


def was_used(key: str, before: Scenario | None = None) -> bool:
    """Return whether the scenario is what the button ``key`` made, from ``before`` if given."""
    made_from, made = visit().views.get(f"used_{key}", (None, None))
    return made == visit().scenario and before in (None, made_from)


def share_so_far(key: str, lever: str, field: Number, label: str) -> float:
    """Draw a box for the yearly harvest or cull during a study, and return it as a share.

    It starts at the scenario's, or those deaths would be counted once in the survival and again by
    the forecast.
    """
    usual = round(Target(lever, Place.CURRENT).equivalent().share, 4)
    return float(controls.view_number(key, field, usual, label=label))


def button(key: str, edit: Edit, what_happens: str, *, estimate: object = None) -> None:
    """Draw "Use in my scenario", which applies ``edit``, or once it is used a way to undo that.

    ``estimate`` tells one offer from the next, where the scenario alone does not.
    """
    current, source = visit(), f"use_{key}"

    def use() -> None:
        before = current.scenario
        if current.commit(source, edit):
            current.views[f"used_{key}"] = before, current.scenario
            current.views[source] = estimate

    with st.container(gap="xsmall"):
        if not (was_used(key) and current.views.get(source) == estimate):
            display.hint(what_happens)
            st.button("Use in my scenario", key=source, type="primary", on_click=use)
            controls.refusals(source)
            return
        display.notice("note", "The report names their source.", lead="Your scenario uses these.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(menu.page("forecast"), label="See the updated forecast")
            st.button("Undo this", key=f"{source}_undo", on_click=current.undo)
