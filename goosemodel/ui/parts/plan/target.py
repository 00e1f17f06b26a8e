"""The objective, its deadline and the chance wanted."""

from dataclasses import replace

import streamlit as st

from goosemodel.errors import InputError, Problem
from goosemodel.fields import Field
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls
from goosemodel.ui.framework.state import visit

_SIDE = Field("The aim is to", p.GROW_TO.help)
_SIDES = {False: "Stay below it", True: "Grow to it"}
_CALENDAR = replace(
    p.DEADLINE, help="The spring by which the objective should be met.", low=0, high=9999
)


def show() -> None:
    """Draw the three boxes side by side."""
    scenario = visit().scenario
    columns = st.columns(3, wrap=False, gap="xsmall")
    with columns[0]:
        controls.number(
            "objective",
            p.OBJECTIVE,
            scenario.objective,
            edits.with_objective,
            label="Objective",
            optional="None",
        )
    with columns[1]:
        year = (scenario.start_year or 0) + scenario.due
        controls.number("deadline", _CALENDAR, year, _set_deadline, label="By spring")
    with columns[2]:
        controls.top_number("wanted_chance", p.WANTED_CHANCE, label="Chance (%)", step=5)
    controls.refusals("objective", "deadline", "wanted_chance")
    side()


def side() -> None:
    """Ask which side of the objective is wanted, unless it is plainly to bring the flock down."""
    scenario = visit().scenario
    with st.empty():
        objective = scenario.objective
        if objective is not None and (objective > scenario.population or scenario.is_recovery):
            controls.segments("grow_to", _SIDE, _SIDES, scenario.is_recovery, edits.with_side)


def _set_deadline(scenario: Scenario, year: int) -> Scenario:
    start = scenario.start_year or 0
    if not p.DEADLINE.accepts(year - start):
        message = (
            f"The plan starts in {start}, and its first effect is seen in spring {start + 1}. "
            f"Give a year from {start + 1} to {start + p.DEADLINE.high}, not {year}."
        )
        raise InputError(Problem(message, label=p.DEADLINE.label))
    return edits.with_deadline(scenario, year - start)
