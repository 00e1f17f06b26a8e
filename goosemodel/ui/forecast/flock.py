"""The flock as its manager knows it: a count, an objective, and whether it has neighbours."""

from functools import partial

import streamlit as st

from goosemodel.engine.model import build_model
from goosemodel.fields import Field
from goosemodel.monitoring.recount import with_count
from goosemodel.reporting.forecast import narrative
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.presets import REFILL_SOURCE
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import is_fitted
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.forecasts import forecast_of
from goosemodel.ui.parts.plan.levers import Place, Target, lever

_NEARBY = Field(
    "Are there other geese nearby?",
    'Neighbours move into places left empty: 20% of them each year for "Some", and 40% for "Many". '
    'Choose "No" for a whole state, or where the plan covers the neighbours too. Other levels are '
    f"under Model options.\n\n{REFILL_SOURCE}",
)
_REFILLS = {0.0: "No", 0.2: "Some", 0.4: "Many"}
_SIDE = Field("The objective is above today's flock. The aim is to", p.STAY_BELOW.help)
_SIDES = {False: "Grow to it", True: "Stay below it"}
_SETTERS: dict[str, controls.Setter] = {
    "goslings": controls.top_level("goslings"),
    "objective": edits.with_objective,
    "years": edits.with_years,
}
_COUNTED = {"spring": "Population", "summer_adults": "Adults", "summer_total": "All geese"}


def show() -> None:
    """Draw the flock's type, count, objective and neighbours."""
    scenario = visit().scenario
    _kinds(scenario)
    _numbers(scenario)
    _neighbours(scenario)


def show_more() -> None:
    """Draw the folded sections on past work and on the site."""
    display.folded("What you already do", "so_far", _so_far)
    display.folded("More about the count and the site", "more_flock", _more)


def _so_far() -> None:
    with st.container(gap="xsmall"):
        display.hint("Your count already shows the effect of this. A plan starts from it.")
        for name in PAID_LEVERS:
            lever(Target(name, Place.CURRENT))


def _kinds(scenario: Scenario) -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        controls.segments("preset", p.PRESET, p.PRESET.options, scenario.preset, edits.with_preset)
    with right:
        controls.select("count_type", p.COUNT_TYPE, scenario.count_type, _set_count_type)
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
            _set_count,
            label=label,
            subject=label,
            show_help=not with_goslings,
        )
    others = [("goslings", p.GOSLINGS), ("objective", p.OBJECTIVE), ("years", p.YEARS)]
    for column, (key, field) in zip(
        columns[1:], others if with_goslings else others[1:], strict=True
    ):
        with column:
            controls.number(
                key,
                field,
                getattr(scenario, key),
                _SETTERS[key],
                label=field.label,
                optional=None if key == "years" else "None",
                show_help=key != "years",
            )
    controls.refusals("preset", "count_type", "population", "goslings", "objective", "years")

    result = forecast_of(visit().plan)
    remarks = [narrative.starting_point(scenario, result)]
    if scenario.whole_birds:
        small = result.spring_population < p.SMALL_FLOCK
        why = f"Under {p.SMALL_FLOCK} geese, so w" if small else "W"
        remarks.append(f"{why}hole birds are on: each birth and death happens by chance.")
    display.hint(" ".join(filter(None, remarks)))
    with st.empty():
        if (scenario.objective or 0) > result.spring_population:
            setter = controls.top_level("stay_below")
            controls.segments("stay_below", _SIDE, _SIDES, scenario.stay_below, setter)


def _set_count(scenario: Scenario, count: float) -> Scenario:
    """A lower count under a plan is a later count, and the site still has its old pull.

    A count typed over an example's, or before there is a plan, is a different flock.
    """
    later = count < scenario.population and visit().plan.departs_from(scenario.current)
    own = all(scenario.population != example.keys["population"] for example in EXAMPLES.values())
    if scenario.refill and later and own:
        scenario = scenario.replace(refill_to=round(build_model(scenario, visit().plan).refill_to))
    return _recounted(scenario, count, scenario.count_type)


def _set_count_type(scenario: Scenario, count_type: str) -> Scenario:
    return _recounted(scenario, scenario.population, count_type)


def _recounted(scenario: Scenario, count: float, count_type: str) -> Scenario:
    edited = with_count(scenario, count, count_type)
    return edited.replace(whole_birds=False) if visit().views.get("no_whole_birds") else edited


def _set_whole_birds(scenario: Scenario, wanted: bool) -> Scenario:
    visit().views["no_whole_birds"] = not wanted
    return scenario.replace(whole_birds=wanted)


def nearby(scenario: Scenario) -> None:
    """Draw the choice of how many geese live nearby."""
    refill = float(scenario.refill)
    options = _REFILLS | {refill: _REFILLS.get(refill, p.REFILL.show(refill))}
    controls.segments("nearby", _NEARBY, options, refill, edits.with_refill)
    controls.refusals("nearby")


def _neighbours(scenario: Scenario) -> None:
    nearby(scenario)
    refill = scenario.refill
    with st.container(gap="xsmall"):
        if refill:
            controls.top_number("refill_to", p.REFILL_TO, optional="The same as now")
            controls.refusals("refill_to")
            how = "Fitted to the counts" if is_fitted(scenario, "refill") else "Assumed"
            display.hint(
                f"{how}: each year neighbours take {p.REFILL.show(refill)} of the places left "
                "empty below that size."
            )


def _more() -> None:
    scenario = visit().scenario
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
    controls.top_number("nest_reach", p.NEST_REACH)
    controls.top_number("start_year", p.START_YEAR)
    controls.toggle("whole_birds", p.WHOLE_BIRDS, scenario.whole_birds, _set_whole_birds)
    controls.refusals("count_low", "count_high", "nest_reach", "start_year", "whole_birds")


def _set_end(end: int, scenario: Scenario, value: float | None) -> Scenario:
    return edits.with_range_end(scenario, end, value)
