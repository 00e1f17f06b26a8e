"""The plans to compare, the prices that they are costed at, and the nuisance that they ease."""

from calendar import month_name
from collections.abc import Callable
from functools import partial

import streamlit as st

from goosemodel.fields import Field
from goosemodel.planning.compare import Comparison
from goosemodel.planning.sized_plans import with_sized_plans
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison, nuisance
from goosemodel.scenario import edits, plans
from goosemodel.scenario import parameters as p
from goosemodel.scenario.costs import CLEANUP_SOURCE, LEAVING_SOURCE
from goosemodel.scenario.in_use import prices_shown
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import CURRENT_PRACTICE
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import is_large, with_bar
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import links
from goosemodel.ui.parts.plan import editor

_WANTED = "wants_sized_plans"
_USUAL_FORECASTS = 4


def show(result: Comparison) -> None:
    """Draw the tabs for plans, prices and nuisance."""
    tabs: dict[str, Callable[[], None]] = {"Plans": partial(_plans, result), "Prices": _prices}
    display.panel("compare_tab", tabs | {"Nuisance": partial(_nuisance, result)})


def _plans(result: Comparison) -> None:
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
        falls_short = not any(comparison.meets(scenario, each) for each in result.plans)
        lacks_no_action = all(each.total_cost.mean for each in result.plans)
        if (
            len(scenario.plans) == 1
            or lacks_no_action
            or (scenario.objective is not None and falls_short)
        ):
            _sized_plans_button()
    editor.show(choose=False)
    links.flock(scenario)


def _prices() -> None:
    prices = visit().scenario.costs
    display.hint(
        "Enter your own quotes. A grey figure is a placeholder, used until you do. "
        '"Each year" is due in any year with that work, however much of it there is.'
    )
    for name, pricing in PAID_LEVERS.items():
        if pricing.yearly not in prices_shown(visit().scenario):
            continue
        st.header(pricing.title, anchor=False)
        columns = st.columns(3, wrap=False, gap="xsmall")
        for column, price in zip(columns, pricing.prices, strict=False):
            grey = price.reported if prices.is_reported(price) else price.placeholder
            with column:
                controls.number(
                    price.key,
                    price.field,
                    None if prices.is_placeholder(price) else prices.of(price),
                    partial(_set_price, price.key),
                    label=price.short_label,
                    optional=f"{grey:,}",
                    show_help=False,
                )
        keys = [price.key for price in pricing.prices]
        controls.refusals(*keys)
        _placeholders(name)
    left, right = st.columns(2, wrap=False)
    with left:
        controls.text("currency", p.CURRENCY, prices.currency, partial(_set, "currency"))
    with right:
        setter = partial(_set, "discount_rate")
        label = "Discount rate (%)"
        controls.number("discount_rate", p.DISCOUNT_RATE, prices.discount_rate, setter, label=label)
    controls.refusals("currency", "discount_rate")


def _placeholders(name: str) -> None:
    """Draw the source of a lever's placeholders, and the switch to what a town has reported."""
    prices, pricing = visit().scenario.costs, PAID_LEVERS[name]
    grey = [price for price in pricing.prices if prices.is_placeholder(price)]
    is_reported = any(map(prices.is_reported, grey))

    def use_reported(scenario: Scenario, wanted: bool) -> Scenario:
        return edits.with_reported_prices(scenario, name, wanted)

    with st.container(gap="xxsmall"):
        if any(price.reported for price in grey):
            switch = Field("Use a town's higher, reported price", pricing.reported_source)
            controls.toggle(f"{name}_reported", switch, is_reported, use_reported)
        if grey:
            display.hint(pricing.reported_source if is_reported else pricing.source)


def _nuisance(result: Comparison) -> None:
    given = visit().scenario.nuisance

    def setter(key: str) -> controls.Setter:
        return lambda scenario, value: edits.with_entry(scenario, "nuisance", key, value)

    display.hint(
        f"Today the site has {fmt.so_many(result.goose_days_today, 'goose-day')} "
        f"{nuisance.season(visit().scenario)}. A goose-day is one goose there for one day."
    )
    controls.number(
        "cleanup_cost",
        p.NUISANCE["cleanup_cost"],
        given.cleanup_cost,
        setter("cleanup_cost"),
        label="Clean-up bill, each year today",
        optional="Not counted",
        step=1000,
    )
    controls.refusals("cleanup_cost")
    display.hint(f"With it, each plan shows its net cost and when it pays back. {CLEANUP_SOURCE}")
    for column, key in zip(st.columns(2, wrap=False), ("first_month", "last_month"), strict=True):
        with column:
            st.selectbox(
                p.NUISANCE[key].label,
                range(1, 13),
                format_func=month_name.__getitem__,
                **controls.bound(key, getattr(given, key), setter(key), relabelled=True),
            )
    key = "failed_nesters_leave"
    controls.number(key, p.NUISANCE[key], given.failed_nesters_leave, setter(key), step=10)
    controls.refusals(key)
    display.hint(LEAVING_SOURCE)


def _set_price(key: str, scenario: Scenario, price: float | None) -> Scenario:
    return edits.with_price(scenario, key, price)


def _set(key: str, scenario: Scenario, value: object) -> Scenario:
    return edits.with_entry(scenario, "costs", key, value)


def offer_plans() -> None:
    """Give sized plans to a scenario with none, or only one made since it opened, or on request."""
    current = visit()
    own, had_plans = current.scenario.plans, current.views.get("has_had_plans", False)
    if own and not current.views.get(_WANTED) and (had_plans or len(own) > 1):
        current.views["has_had_plans"] = True
        st.empty()
        return
    scenario, on_screen = current.scenario, current.plan.name if own else CURRENT_PRACTICE
    job, long = partial(with_sized_plans, scenario), is_large(scenario, forecasts=_USUAL_FORECASTS)
    sized = with_bar("Sizing plans to your goal…", job, long=long)
    current.views |= {"has_had_plans": True, _WANTED: False}
    if not own:
        current.fill_in(sized)
    elif sized != scenario:
        current.commit("starting_plans", lambda _: sized)
        current.remark = Remark("Starting plans were added, to compare with yours.")
    else:
        lead = "No plan was added. To have one sized afresh, remove or rename it first."
        current.remark = Remark(lead, undoable=False)
    names = [plan.name for plan in current.scenario.plans]
    current.plan_index = names.index(on_screen) if on_screen in names else 0


def _sized_plans_button() -> None:
    """Draw a button that asks for whichever of the sized plans the scenario lacks."""
    st.button(
        "Add plans sized to the goal",
        key="plan_starting",
        on_click=lambda: visit().views.update({_WANTED: True}),
    )
