"""The flock as its manager knows it: a count, an objective, and whether it has neighbours."""

from functools import partial

import streamlit as st

from goosemodel.reporting import sentences
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.fields import Field
from goosemodel.scenario.presets import REFILL_SOURCE
from goosemodel.scenario.schema import Scenario
from goosemodel.ui import controls, display
from goosemodel.ui.state import visit

_NEARBY = Field(
    "Are there other geese nearby?",
    'Neighbours move into places left empty: 20% of them each year for "Some", and 40% for "Many". '
    'Choose "No" for a whole state, or where the plan covers the neighbours too. Other levels are '
    f"under Model options.\n\n{REFILL_SOURCE}",
)
_REFILLS = {0.0: "No", 0.2: "Some", 0.4: "Many"}
_COUNTED = {"spring": "Population", "summer_adults": "Adults", "summer_total": "All geese"}


def show() -> None:
    scenario = visit().scenario
    _kinds(scenario)
    _numbers(scenario)
    _neighbours(scenario)


def show_more() -> None:
    with st.expander("More about the count and the site", key="more_flock"):
        _more(visit().scenario)


def _kinds(scenario: Scenario) -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        controls.segments("preset", p.PRESET, p.PRESET.options, scenario.preset, edits.with_preset)
    with right:
        controls.select("count_type", p.COUNT_TYPE, scenario.count_type, edits.with_count_type)
    own = ", ".join(p.BY_KEY[name].label.lower() for name in edits.changed_rates(scenario))
    display.hint(own and f"Your own rates stand in for the preset's: {own}.")


def _numbers(scenario: Scenario) -> None:
    with_goslings = scenario.count_type == "summer_adults"
    columns = st.columns([5, 6, 6, 4] if with_goslings else [5, 5, 4], wrap=False, gap="xsmall")
    with columns[0]:
        label = _COUNTED[scenario.count_type]
        controls.number(
            "population",
            p.POPULATION,
            scenario.population,
            edits.with_population,
            label=label,
            subject=label,
            show_help=not with_goslings,
        )
    others = [("goslings", p.GOSLINGS), ("objective", p.OBJECTIVE), ("years", p.YEARS)]
    for column, (key, field) in zip(columns[1:], others[not with_goslings :], strict=True):
        with column:
            controls.top_number(
                key,
                field,
                label=field.label,
                optional=None if key == "years" else "None",
                show_help=key != "years",
            )
    controls.refusals("preset", "count_type", "population", "goslings", "objective", "years")

    remarks = [sentences.starting_point(scenario, visit().forecast(visit().plan))]
    if scenario.whole_birds:
        why = f"Under {p.SMALL_FLOCK} geese, so w" if scenario.population < p.SMALL_FLOCK else "W"
        remarks.append(f"{why}hole birds are on: each birth and death happens by chance.")
    display.hint(" ".join(filter(None, remarks)))


def _neighbours(scenario: Scenario) -> None:
    refill = float(scenario.refill)
    options = _REFILLS | {refill: _REFILLS.get(refill, p.REFILL.show(refill))}
    controls.segments("nearby", _NEARBY, options, refill, controls.top_level("refill"))
    controls.refusals("nearby")
    text = None
    if refill:
        level = scenario.refill_to
        text = (
            f"Assumed: each year they take {p.REFILL.show(refill)} of the places left empty below "
            + ("the starting flock." if level is None else f"{level:,.0f} geese.")
        )
    display.hint(text)


def _more(scenario: Scenario) -> None:
    ends = scenario.population_range or (None, None)
    for end, column in enumerate(st.columns(2, wrap=False)):
        with column:
            controls.number(
                ("count_low", "count_high")[end],
                p.POPULATION_RANGE,
                ends[end],
                partial(_set_end, end),
                label=("Count at least", "Count at most")[end],
                optional="As counted",
            )
    with st.container():
        if scenario.refill:
            controls.top_number("refill_to", p.REFILL_TO, optional="The starting flock")
    controls.top_number("nest_reach", p.NEST_REACH)
    controls.top_number("start_year", p.START_YEAR)
    setter = controls.top_level("whole_birds")
    controls.toggle("whole_birds", p.WHOLE_BIRDS, scenario.whole_birds, setter)
    controls.refusals(
        "count_low", "count_high", "refill_to", "nest_reach", "start_year", "whole_birds"
    )


def _set_end(end: int, scenario: Scenario, value: float | None) -> Scenario:
    return edits.with_range_end(scenario, end, value)
