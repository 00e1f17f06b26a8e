"""The floor's controls: a slider for each method in play, and one for newcomers."""

import math
from dataclasses import replace

import streamlit as st

from goosemodel.engine.model import most_possible
from goosemodel.fields import MAX_BIRDS
from goosemodel.planning.what_if import REFILL, Dial, Questions, dials
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans.names import letters
from goosemodel.reporting.plot import round_step
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import mirror
from goosemodel.ui.framework.state import visit

_LABELS = {"nest_treatment": "Nests treated", "cull": "Birds removed", "relocation": "Birds moved"}
_LABELS[REFILL] = "Newcomers"
_PERCENT_STEP = 5


def questions() -> Questions:
    """Return what the floor has asked so far."""
    asked: Questions = visit().views.get("questions", Questions())
    return asked


def in_play() -> list[Dial]:
    """Return the dials. If the plan under discussion has changed, its sliders start afresh."""
    current = visit()
    basis, found = current.views.get("dials", (None, []))
    if basis != (current.scenario, current.plan):
        found = dials(current.scenario, current.plan)
        current.views["dials"] = (current.scenario, current.plan), found
        current.views["questions"] = replace(questions(), moves={})
    return list(found)


def show() -> None:
    """Draw the choice of the plan under discussion, the sliders, and Reset."""
    asked = questions()
    with st.container(key="meeting_controls", horizontal=True, vertical_alignment="center"):
        _chooser(visit().scenario)
        for dial in in_play():
            _slider(dial, asked)
        st.button(
            "Reset",
            key="meeting_reset",
            on_click=lambda: visit().views.update(questions=Questions()),
            disabled=asked == Questions(),
        )


def _chooser(saved: Scenario) -> None:
    def choose(index: int | None) -> None:
        if index is not None and index < len(saved.plans):
            visit().choose_plan(index)

    if len(saved.plans) > 1:
        st.segmented_control(
            "Start from plan",
            range(len(saved.plans)),
            format_func=letters(saved.plans).__getitem__,
            required=True,
            width="content",
            **mirror.tie("meeting_plan", visit().plan_index, choose),
        )


def _slider(dial: Dial, asked: Questions) -> None:
    def ask(position: int) -> None:
        visit().views["questions"] = dial.turned(questions(), position)

    at, label = dial.position(asked), _LABELS.get(dial.name) or LEVERS[dial.name].label
    step = round_step(dial.available / 60) if dial.in_birds else _PERCENT_STEP
    most = int(min(step * max(math.ceil(dial.furthest / step), 10), MAX_BIRDS))
    shown = fmt.about(at) if dial.in_birds else f"{at:.0f}%"
    with st.container(gap=None):
        detail = _detail(dial, at)
        st.html(f'<p class="gm-room-label">{label}: <b>{shown}</b><small>{detail}</small></p>')
        st.slider(
            label,
            0,
            most,
            step=int(step),
            format="%d" if dial.in_birds else "%d%%",
            label_visibility="collapsed",
            **mirror.tie(f"meeting_{dial.name}", min(round(at), most), ask),
        )


def _detail(dial: Dial, at: float) -> str:
    """What a slider's position means, in a few words."""
    if dial.name == REFILL:
        saved = dial.position(Questions())
        return "of empty places a year" + ("" if at == saved else f", not {saved:.0f}%")
    if dial.name not in TAKING:
        return LEVERS[dial.name].field.unit
    lever = TAKING[dial.name]
    if dial.in_birds:
        when = "each year" if dial.is_yearly else "at first"
        return f"killed {when}" if lever.action.kills else when
    share = min(at / 100, most_possible(visit().scenario, dial.name))
    if share < at / 100:
        return f"only {share:.0%} can be reached"
    taken = share * dial.available
    if lever.action.kills:
        return f"{fmt.roughly(taken)} killed at first"
    return f"{fmt.so_many(taken, lever.thing)} at first"
