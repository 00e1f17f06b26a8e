"""The plans to compare, and the prices that they are costed at."""

from functools import partial

import streamlit as st

from goosemodel.scenario import edits, plans
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import links
from goosemodel.ui.parts.plan import editor


def show() -> None:
    """Draw the tabs for plans and prices."""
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
    with st.container():
        if len(scenario.plans) == 1:
            label = "Add starting plans to compare it with"
            controls.button("plan_starting", label, plans.with_starting_plans, back=False)
    editor.show(choose=False)
    links.flock(scenario)


def _prices() -> None:
    prices = visit().scenario.costs
    display.hint(
        "Enter your own quotes. A grey figure is a placeholder, used until you do. "
        '"Each year" is due in any year with that work, however much of it there is.'
    )
    for pricing in PAID_LEVERS.values():
        st.header(pricing.title, anchor=False)
        columns = st.columns(3, wrap=False, gap="xsmall")
        for column, price in zip(columns, pricing.prices, strict=False):
            with column:
                controls.number(
                    price.key,
                    price.field,
                    None if price.key in prices.placeholders else prices.of(price),
                    partial(_set_price, price.key),
                    label=price.short_label,
                    optional=f"{price.placeholder:,}",
                    show_help=False,
                )
        keys = [price.key for price in pricing.prices]
        controls.refusals(*keys)
        display.hint(pricing.source if set(keys) & set(prices.placeholders) else None)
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
