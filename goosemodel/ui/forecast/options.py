"""The third tab: the site, management so far, and the model's settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from goosemodel.engine.model import build_model
from goosemodel.scenario import edits, presets
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.forecast import flock, options, rates
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.plan import editor
from goosemodel.ui.parts.plan.levers import Place, Target, lever, swing_box

_OWN_AGES = "own"


def show() -> None:
    """Draw every section of the tab."""
    scenario = visit().scenario
    _site()
    _management_so_far()
    _model(scenario)
    _juvenile_harvest(scenario)
    _plan_swings()
    _starting_ages(scenario)
    _simulation()


@contextmanager
def _section(title: str, source: str, *keys: str) -> Iterator[None]:
    """A group of controls, with its source and a button that puts ``keys`` back to the preset."""

    def reset(scenario: Scenario) -> Scenario:
        for key in keys:
            scenario = edits.with_preset_value(scenario, key)
        return scenario

    name = title.lower().replace(" ", "_")
    with st.expander(title, key=f"option_{name}"), st.container(gap="xsmall"):
        yield
        display.hint(source)
        if keys:
            scenario = visit().scenario
            preset = scenario.of_preset()
            same = all(getattr(scenario, key) == getattr(preset, key) for key in keys)
            controls.button(f"{name}_reset", "Back to the preset", reset, disabled=same)
            controls.refusals(f"{name}_reset")


def _site() -> None:
    keys = ("refill", "immigrants", "capacity", *p.SITE_DOUBTS)
    with _section("Newcomers and crowding", presets.REFILL_SOURCE, *keys):
        scenario = visit().scenario
        unsure = "Not sure" if scenario.site_model else None
        controls.number("refill", p.REFILL, scenario.nearby, edits.with_refill, optional=unsure)
        controls.top_number("immigrants", p.IMMIGRANTS)
        controls.top_number("capacity", p.CAPACITY, optional="No limit")
        for key, field in p.SITE_DOUBTS.items():
            with st.container():
                estimated = key == "refill_se" and visit().scenario.site_model
                if getattr(visit().scenario, key.removesuffix("_se")) and not estimated:
                    controls.top_number(key, field)
        controls.refusals(*keys)


def _model(scenario: Scenario) -> None:
    key = "survival_correlation"
    with _section("Kind of model", presets.CORRELATION_SOURCE, "model", key):
        if scenario.site_model is None:
            setter = controls.top_level("model")
            controls.segments("model", p.MODEL, p.MODEL.options, scenario.model, setter)
        if scenario.model == "full":
            controls.top_number(key, p.SURVIVAL_CORRELATION, step=0.1)
        controls.refusals("model", key)


def _management_so_far() -> None:
    with _section("Management so far", presets.CURRENT_SOURCE, "current"):
        display.hint("This shapes the flock's ages, and a plan keeps any level it does not change.")
        for name in levers_shown(visit().scenario):
            lever(Target(name, Place.CURRENT))


def _juvenile_harvest(scenario: Scenario) -> None:
    group = "juvenile_harvest_line"
    with _section("Harvest of young birds in the plan", presets.LINE_SOURCE, group):
        lever(Target("juvenile_harvest", Place.PLAN))
        display.hint(
            "Unless it is given, juvenile harvest follows any new adult harvest along this line."
        )
        parts = (("slope", p.LINE_SLOPE, 0.1), ("intercept", p.LINE_INTERCEPT, 1))
        for column, (key, field, step) in zip(st.columns(2, wrap=False), parts, strict=True):
            with column:
                controls.number(
                    key,
                    field,
                    getattr(scenario.juvenile_harvest_line, key),
                    partial(_set_line, key),
                    label=controls.with_unit(field, brief=True),
                    step=step,
                )
        controls.refusals("slope", "intercept")


def _set_line(key: str, scenario: Scenario, value: float) -> Scenario:
    return edits.with_entry(scenario, "juvenile_harvest_line", key, value)


def _plan_swings() -> None:
    source = (
        "How much each level varies from year to year, as a standard deviation. The preset is 0: "
        "Beston et al. (2016) describe this variation as low."
    )
    with _section("Swings in the plan", source):
        for name in (x for x in levers_shown(visit().scenario) if x in TAKING):
            swing_box(Target(name, Place.PLAN))
            controls.refusals(f"{name}_sd")


def _starting_ages(scenario: Scenario) -> None:
    source = "A settled flock's ages follow from the rates and the management."
    with _section("Starting ages", source, "start_ages"):
        ages = scenario.start_ages
        options = {**p.START_AGES.options, _OWN_AGES: "My own shares"}
        rule = ages if isinstance(ages, str) else _OWN_AGES
        controls.radio("start_ages", p.START_AGES, options, rule, _set_age_rule)
        if not isinstance(ages, str):
            controls.by_age("start_age", p.AGE_SHARE, ages, edits.with_start_ages)
            display.hint("Percent of the flock. Type from age 1 up: the older ages adjust to fit.")


def _set_age_rule(scenario: Scenario, rule: str) -> Scenario:
    if rule != _OWN_AGES:
        return scenario.replace(start_ages=rule)
    ages = build_model(scenario.replace(model="full"), visit().plan).start.ages
    return scenario.replace(start_ages=ages.round(3).tolist())


def _simulation() -> None:
    source = (
        f"SPRAG uses 10,000 runs. The limit is {p.RUNS.high:,} runs, and {p.MAX_RUN_YEARS:,} for "
        "runs times years."
    )
    with _section("Simulation", source, "runs", "seed"):
        controls.top_number("runs", p.RUNS, step=1000)
        controls.top_number("seed", p.SEED)
        controls.refusals("runs", "seed")


def _basics() -> None:
    flock.show()
    editor.show()
    flock.show_more()


_AT_SITES = "What you set here holds at every site with no flock type or value of its own."
_TABS = {
    "Flock and plan": _basics,
    "Vital rates": rates.show,
    "Model options": options.show,
}


def tabs() -> None:
    """Draw the three tabs."""
    display.hint(_AT_SITES if visit().scenario.sites else None)
    display.panel("panel_tab", _TABS)
