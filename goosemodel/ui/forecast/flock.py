"""The flock as its manager knows it: a count, an objective, and whether it has neighbours."""

from functools import partial

import streamlit as st

from goosemodel.grammar import listed
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.inputs import changes
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import example_in, no_longer_papers, with_own_count
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import is_fitted
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import forecast_of
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import links, site
from goosemodel.ui.parts.plan import target
from goosemodel.ui.parts.plan.levers import Place, Target, lever

SETTERS: dict[str, controls.Setter] = {
    "goslings": controls.top_level("goslings"),
    "objective": edits.with_objective,
    "years": controls.top_level("years"),
}
_COUNTED = {"spring": "Population", "summer_adults": "Adults", "summer_total": "All geese"}


def show() -> None:
    """Draw the flock's type, count, objective and neighbours."""
    scenario = visit().scenario
    if scenario.sites:
        _of_sites(scenario)
        return
    _kinds(scenario)
    _numbers(scenario)
    site.trend()
    _neighbours(scenario)


def show_more() -> None:
    """Draw the folded sections on past work and on the site."""
    display.folded("What you already do", "so_far", _so_far)
    if not visit().scenario.sites:
        display.folded("More about the count and the site", "more_flock", _more)
    site.question()


def _of_sites(scenario: Scenario) -> None:
    """Draw what belongs to the total. The sites' own numbers are on their page."""
    links.flock(scenario)
    boxes = (("objective", p.OBJECTIVE, "None"), ("years", p.YEARS, None))
    for column, (key, field, optional) in zip(st.columns(2, wrap=False), boxes, strict=True):
        with column:
            value = getattr(scenario, key)
            controls.number(key, field, value, SETTERS[key], label=field.label, optional=optional)
    controls.refusals("objective", "years")
    target.side()


def _so_far() -> None:
    with st.container(gap="xsmall"):
        text = "Your count already shows the effect of this. A plan starts from what you enter."
        if names := [LEVERS[name].label.lower() for name in visit().scenario.carried_on.named()]:
            text += (
                f" The {listed(names)} shown is the recent average in your counts: only current "
                "practice goes on with that."
            )
        display.hint(text)
        for name in levers_shown(visit().scenario):
            if name in PAID_LEVERS and not LEVERS[name].lasts:
                lever(Target(name, Place.CURRENT))


def _kinds(scenario: Scenario) -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        controls.segments("preset", p.PRESET, p.PRESET.options, scenario.preset, edits.with_preset)
    with right:
        setter = controls.announced(_set_count_type, "count_type")
        controls.select("count_type", p.COUNT_TYPE, scenario.count_type, setter)
    own = ", ".join(BY_KEY[name].label.lower() for name in edits.changed_rates(scenario))
    display.hint(own and f"Your own rates stand in for the preset's: {own}.")


def _numbers(scenario: Scenario) -> None:
    with_goslings = scenario.count_type == "summer_adults"
    columns = st.columns([5, 6, 6, 4] if with_goslings else [5, 5, 4], wrap=False, gap="xsmall")
    with columns[0]:
        label = _COUNTED[scenario.count_type]
        if scenario.site_model and scenario.counts:
            label = f"In {scenario.start_year}" if with_goslings else f"{scenario.start_year} count"
        controls.number(
            "population",
            p.POPULATION,
            scenario.population,
            set_count,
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
                SETTERS[key],
                label=field.label,
                optional=None if key == "years" else "None",
                show_help=key != "years",
            )
    controls.refusals("preset", "count_type", "population", "goslings", "objective", "years")

    result = forecast_of(visit().plan)
    remarks = [narrative.starting_point(scenario, result)]
    if scenario.has_whole_birds:
        small = result.spring_population < p.SMALL_FLOCK
        why = f"Under {p.SMALL_FLOCK} geese, so w" if small else "W"
        remarks.append(f"{why}hole birds are on: each birth and death happens by chance.")
    if scenario.counts and scenario.site_model:
        remarks.append("Add a later count on the Counts page.")
    elif scenario.counts and (last := scenario.counts.observed()[-1][0]) > (
        scenario.start_year or 0
    ):
        remarks.append(f"What the rates imply takes no notice of your count of {last}.")
    display.hint(" ".join(filter(None, remarks)))
    target.side()


def set_count(scenario: Scenario, count: float, *, offer_site: bool = True) -> Scenario:
    """Take a typed count. Over an example's it is of the user's own flock, and the page says so."""
    own = with_own_count(scenario, count)
    if example_in(scenario) is None:
        return own
    lines = changes(scenario, own, but=["population"])
    offers = {"It is the same flock": lambda s: edits.with_count(no_longer_papers(s), count)}
    if offer_site and own.site_model is None:
        lines.insert(
            0, "It still shows what New Jersey's rates imply, which is no forecast of a real place."
        )
        offers = {"Forecast my real flock": lambda _: edits.as_real_flock(own)} | offers
    visit().remark = Remark("This is now your own flock, not the example's:", lines, offers)
    return own


def _set_count_type(scenario: Scenario, count_type: str) -> Scenario:
    """Adults and goslings that were typed apart come back, until another count is typed."""
    views, typed = visit().views, scenario
    apart, left_as = views.pop("counted_apart", (None, None))
    if left_as == (scenario.population, scenario.count_type):
        typed = edits.with_count(scenario, apart[0], "summer_adults")
        typed = typed.replace(goslings=apart[1])
    edited = edits.with_count(typed, typed.population, count_type)
    if typed.goslings is not None and edited.goslings is None:
        views["counted_apart"] = (typed.population, typed.goslings), (edited.population, count_type)
    return edited


def _neighbours(scenario: Scenario) -> None:
    site.nearby()
    refill = scenario.refill
    with st.container(gap="xsmall"):
        if refill and not scenario.site_model:
            _flock_before_control()
            how = "Fitted to the counts" if is_fitted(scenario, "refill") else "Assumed"
            display.hint(
                f"{how}: each year neighbours take {p.REFILL.show(refill)} of the places left "
                "empty below that size. If your own work has brought the count down, give the "
                "size before it."
            )


def _flock_before_control() -> None:
    usual = "Not known" if visit().scenario.site_model else "The same as the count"
    controls.top_number("refill_to", p.REFILL_TO, optional=usual)
    controls.refusals("refill_to")


def _more() -> None:
    scenario = visit().scenario
    site.more()
    with st.container():
        if scenario.site_model:
            _flock_before_control()
    # The counts give their own year and errors.
    from_counts = scenario.site_model is not None and scenario.counts is not None
    ends = scenario.population_range or (None, None)
    for end, column in enumerate([] if from_counts else st.columns(2, wrap=False)):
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
    if from_counts:
        site.number("plans_from", optional=str(scenario.start_year))
    else:
        controls.top_number("start_year", p.START_YEAR)
    controls.toggle("whole_birds", p.WHOLE_BIRDS, scenario.has_whole_birds, edits.with_whole_birds)
    controls.refusals("count_low", "count_high", "nest_reach", "start_year", "whole_birds")


def _set_end(end: int, scenario: Scenario, value: float | None) -> Scenario:
    return edits.with_range_end(scenario, end, value)
