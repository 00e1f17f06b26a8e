"""The button that ends each page of field data: it puts an estimate into the scenario."""

import streamlit as st

from goosemodel.fields import Number
from goosemodel.reporting.inputs import changes
from goosemodel.scenario.levels import Share
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.state import Edit, Remark, visit
from goosemodel.ui.parts.plan.levers import Place, Target


def share_so_far(key: str, lever: str, field: Number, label: str) -> float:
    """Draw a box for the yearly harvest or cull during a study, and return it as a share."""
    return float(controls.view_number(key, field, _usual_share(lever), label=label))


def numbers_kept(**shares: float) -> list[str]:
    """Return the levers that are done by number today, and whose box was left at that share."""
    today = visit().scenario.today
    by_number = (lever for lever in shares if not isinstance(today.of(lever)[0], Share))
    return [lever for lever in by_number if shares[lever] == _usual_share(lever)]


def _usual_share(lever: str) -> float:
    """Return the share that a study has already been given, or else today's.

    New Jersey's cull is no part of anyone else's study.
    """
    scenario = visit().scenario
    if included := scenario.rates.adult_survival.includes:
        return included.cull if lever == "cull" else included.harvest
    if lever == "cull" and scenario.today.of(lever) == scenario.of_preset().so_far.of(lever):
        return 0
    return round(Target(lever, Place.CURRENT).equivalent().share, 4)


def button(key: str, edit: Edit, what_happens: str, *, estimate: object = None) -> None:
    """Draw "Use in my scenario", which applies ``edit``, or once it is used a way to undo that.

    ``estimate`` tells one offer from the next, where the scenario alone does not.
    """
    current, source = visit(), f"use_{key}"

    def use() -> None:
        before = current.scenario
        if current.commit(source, edit):
            current.views[source] = current.scenario, estimate
            if lines := changes(before, current.scenario, but=["rates", "doubt_link"]):
                current.remark = Remark("Beside the rates, that changed:", lines)

    with st.container(gap="xsmall"):
        if current.views.get(source) != (current.scenario, estimate):
            display.hint(what_happens)
            st.button("Use in my scenario", key=source, type="primary", on_click=use)
            controls.refusals(source)
            return
        display.notice("note", "The report names their source.", lead="Your scenario uses these.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(menu.page("forecast"), label="See the updated forecast")
            st.button("Undo this", key=f"{source}_undo", on_click=current.undo)
