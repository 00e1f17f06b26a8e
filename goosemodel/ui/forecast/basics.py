"""The first tab: the flock, the objective and the plan."""

import streamlit as st

from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.ui import controls, display
from goosemodel.ui.forecast import levers
from goosemodel.ui.state import visit


def show() -> None:
    _flock()
    _plan()


def _flock() -> None:
    scenario = visit().scenario
    controls.segments("preset", p.PRESET, p.PRESET.options, scenario.preset, edits.with_preset)
    with st.empty():
        if own := edits.changed_rates(scenario):
            labels = ", ".join(p.BY_KEY[name].label.lower() for name in own)
            display.hint(f"Your own rates stand in for the preset's: {labels}.")
    boxes = (("population", p.POPULATION), ("objective", p.OBJECTIVE), ("years", p.YEARS))
    for column, (key, field) in zip(st.columns([5, 5, 4], wrap=False), boxes, strict=True):
        with column:
            controls.number(
                key,
                field,
                getattr(scenario, key),
                controls.top_level(key),
                label=field.label,
                optional="None" if key == "objective" else None,
            )
    controls.refusals("preset", "population", "objective", "years")


def _plan() -> None:
    current = visit()
    scenario, index = current.scenario, current.plan_index
    st.header("Each year's plan", anchor=False)
    with st.empty():
        if len(scenario.plans) > 1:
            _choose_plan()
    for name in ("nest_treatment", "cull", "adult_harvest"):
        levers.plan_lever(name)
    controls.button(
        "plan_reset",
        "Back to current management",
        lambda s: edits.without_plan_changes(s, index),
        disabled=not current.plan.departs_from(scenario.current),
    )


def _choose_plan() -> None:
    current = visit()
    names = [plan.name for plan in current.scenario.plans]

    def choose() -> None:
        current.plan_index = names.index(st.session_state["plan"])
        current.refusals.clear()

    st.session_state["plan"] = current.plan.name
    st.selectbox("Plan", names, key="plan", on_change=choose)
