"""What a plan has only once it is added: relocation, hazing, habitat change and extra costs."""

from functools import partial
from typing import Any

import streamlit as st

from goosemodel.reporting.plans import nuisance
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levels import is_unused
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, MAIN_LEVERS
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit

_MENU = "add_method"
_WHERE_HAZING_SHOWS = "The flock stays as it is. Compare plans shows what it does to the nuisance."


def in_the_plan() -> list[str]:
    """Return the levers to show for the plan on screen: the usual ones, and those added to it.

    One that is at 0 stays until it is removed, so that a slider can pass through 0.
    """
    scenario, plan = visit().scenario, visit().plan
    named = {name for part in plan.parts() for name in part.named()} | used_by(scenario, plan)
    return [name for name in MAIN_LEVERS if name not in ADDED_LEVERS or name in named]


def about(name: str) -> None:
    """Draw what an added lever's effect rests on, and a button that removes it."""
    scenario, index = visit().scenario, visit().plan_index
    if name == "relocation":
        for column, (age, field) in zip(
            st.columns(2, wrap=False), p.RETURNING.items(), strict=True
        ):
            with column:
                share = getattr(scenario.relocation_return, age)
                controls.number(
                    f"returning_{age}", field, share, partial(_set_returning, age), step=5
                )
        controls.refusals(*(f"returning_{age}" for age in p.RETURNING))
    display.hint(nuisance.evidence(scenario, name))
    if name == "hazing":
        display.hint(_WHERE_HAZING_SHOWS)
    if is_unused(scenario.so_far.of(name)):
        label = f"Remove {LEVERS[name].label.lower()}"
        controls.button(f"{name}_remove", label, lambda s: edits.without_lever(s, index, name))


def extra_costs() -> None:
    """Draw the plan's named costs."""
    for at, cost in enumerate(visit().plan.extra_costs or ()):
        key = f"extra_cost_{at}"
        controls.text(f"{key}_name", p.EXTRA_COST_NAME, cost.name, partial(_set_cost, at, "name"))
        amount, when = st.columns(2, wrap=False)
        with amount:
            setter = partial(_set_cost, at, "amount")
            controls.number(f"{key}_amount", p.EXTRA_COST_AMOUNT, cost.amount, setter, step=100)
        with when:
            setter = partial(_set_cost, at, "when")
            controls.select(f"{key}_when", p.EXTRA_COST_WHEN, cost.when, setter)
        controls.refusals(f"{key}_name", f"{key}_amount")
        controls.button(f"{key}_remove", "Remove this cost", partial(_without_cost, at))


def menu() -> None:
    """Draw the button that adds a method or a cost to the plan."""

    def add(keys: dict[str, Any]) -> None:
        visit().commit(_MENU, lambda s: edits.with_plan_keys(s, visit().plan_index, **keys))
        st.session_state[_MENU] = False

    def fill() -> None:
        offers: dict[str, tuple[str, str, dict[str, Any]]] = {
            name: (LEVERS[name].label, LEVERS[name].field.help, {name: level})
            for name, level in ADDED_LEVERS.items()
            if name not in in_the_plan()
        }
        costs = [*_costs(), {"name": "", "amount": 0, "when": "once"}]
        what = "Anything else that the plan pays for, such as signs, permits or upkeep."
        offers["cost"] = (p.EXTRA_COST_NAME.label, what, {"extra_costs": costs})
        for name, (label, text, keys) in offers.items():
            with st.container(gap="xxsmall", width=340):
                st.button(label, key=f"add_{name}", on_click=add, args=(keys,))
                display.hint(text)

    display.popover("Add a method", _MENU, fill)
    controls.refusals(_MENU)


def _set_returning(age: str, scenario: Scenario, share: float) -> Scenario:
    return edits.with_entry(scenario, "relocation_return", age, share)


def _costs() -> list[dict[str, Any]]:
    return [dict(cost) for cost in visit().plan.extra_costs or ()]


def _set_cost(at: int, key: str, scenario: Scenario, value: object) -> Scenario:
    costs = _costs()
    costs[at][key] = value
    return edits.with_plan_keys(scenario, visit().plan_index, extra_costs=costs)


def _without_cost(at: int, scenario: Scenario) -> Scenario:
    costs = [cost for index, cost in enumerate(_costs()) if index != at]
    return edits.with_plan_keys(scenario, visit().plan_index, extra_costs=costs)
