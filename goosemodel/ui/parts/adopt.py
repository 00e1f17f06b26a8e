"""The button that ends each page of field data: it puts an estimate into the scenario."""

import streamlit as st

from goosemodel.fields import Number
from goosemodel.reporting.inputs import changes
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.state import Edit, Remark, visit
from goosemodel.ui.parts.plan.levers import Place, Target


def was_used(key: str, before: Scenario | None = None) -> bool:
    """Return whether the scenario is what the button ``key`` made, from ``before`` if given."""
    made_from, made = visit().views.get(f"used_{key}", (None, None))
    return made == visit().scenario and before in (None, made_from)


def share_so_far(key: str, lever: str, field: Number, label: str, *, none: bool = False) -> float:
    """Draw a box for the yearly harvest or cull during a study, and return it as a share.

    It starts at the scenario's, or at 0 if there is ``none`` to go by.
    """
    return float(controls.view_number(key, field, 0.0 if none else _share(lever), label=label))


def new_shares(**shares: float) -> dict[str, float]:
    """Return the levers' shares that differ from the management so far."""
    return {lever: share for lever, share in shares.items() if share != _share(lever)}


def _share(lever: str) -> float:
    return round(Target(lever, Place.CURRENT).equivalent().share, 4)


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
            if lines := changes(before, current.scenario, but=["rates", "doubt_link"]):
                current.remark = Remark("Beside the rates, that changed:", lines)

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
