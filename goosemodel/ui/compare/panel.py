"""The plans to compare, and the prices that they are costed at."""

from functools import partial

import streamlit as st

from goosemodel.scenario import costs, edits, plans
from goosemodel.scenario import parameters as p
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import links
from goosemodel.ui.parts.plan import editor

_PRICE_GROUPS = {
    "Round-ups": (
        {"cull_fixed": "Each year", "per_adult": "Each adult", "per_gosling": "Each gosling"},
        costs.ROUND_UP_SOURCE,
    ),
    "Nest treatment": ({"nest_fixed": "Each year", "per_nest": "Each nest"}, costs.NEST_SOURCE),
}


def show() -> None:
    display.panel("compare_tab", {"Plans": _plans, "Prices": _prices})


def _plans() -> None:
    current = visit()
    scenario, index, plan = current.scenario, current.plan_index, current.plan
    editor.chooser(label="Plan to edit")

    def add(source: str, like: Plan, name: str) -> None:
        visit().add_plan(source, lambda s: plans.with_new_plan(s, like, name))

    def remove() -> None:
        visit().commit("plan_remove", lambda s: plans.without_plan(s, index))

    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Add", key="plan_add", on_click=add, args=("plan_add", Plan(name="x"), "New plan")
        )
        st.button("Copy", key="plan_copy", on_click=add, args=("plan_copy", plan, plan.name))
        st.button(
            "Remove",
            key="plan_remove",
            on_click=remove,
            disabled=len(scenario.plans) < 2,
        )
    controls.text(
        "plan_name", p.PLAN_NAME, plan.name, lambda s, x: edits.with_plan_keys(s, index, name=x)
    )
    controls.refusals("plan_add", "plan_copy", "plan_name")
    editor.show(choose=False)
    links.flock(scenario)


def _prices() -> None:
    prices = visit().scenario.costs
    display.hint(
        "Enter your own quotes. A grey figure is a placeholder, used until you do. "
        '"Each year" is due in any year with that work, however much of it there is.'
    )
    for title, (labels, source) in _PRICE_GROUPS.items():
        st.header(title, anchor=False)
        for column, (key, label) in zip(
            st.columns(3, wrap=False, gap="xsmall"), labels.items(), strict=False
        ):
            with column:
                controls.number(
                    key,
                    p.PRICES[key],
                    None if key in prices.placeholders else getattr(prices, key),
                    partial(_set_price, key),
                    label=label,
                    optional=f"{costs.PLACEHOLDERS[key]:,}",
                    show_help=False,
                )
        controls.refusals(*labels)
        display.hint(source if set(labels) & set(prices.placeholders) else None)
    left, right = st.columns(2, wrap=False)
    with left:
        controls.text("currency", p.CURRENCY, prices.currency, partial(_set, "currency"))
    with right:
        setter = partial(_set, "discount_rate")
        label = "Discount rate (%)"
        controls.number("discount_rate", p.DISCOUNT_RATE, prices.discount_rate, setter, label=label)
    controls.refusals("currency", "discount_rate")


def _set_price(key: str, scenario: Scenario, price: float | None) -> Scenario:
    return edits.with_price(scenario, key, price)


def _set(key: str, scenario: Scenario, value: object) -> Scenario:
    return edits.with_entry(scenario, "costs", key, value)
