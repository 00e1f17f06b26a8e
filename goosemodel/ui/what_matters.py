"""The parts of the What matters page."""

from functools import partial

import streamlit as st

from goosemodel.engine.sensitivity import Sensitivity, sensitivity
from goosemodel.fields import Field
from goosemodel.reporting.plans import description
from goosemodel.reporting.sensitivity import charts, drivers
from goosemodel.scenario.linked.plans import site_alone
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.plan import editor

_PHASE = Field("Levels", "This plan changes its levels at the objective. Pick the set to analyse.")
_PHASES = {False: "Above the objective", True: "At the objective"}


def _subject() -> tuple[Scenario, Plan]:
    """Return the flock and plan on screen; of linked sites, the chosen one's."""
    scenario, plan = visit().scenario, visit().plan
    if not scenario.sites:
        return scenario, plan
    names = [site.name for site in scenario.sites]
    at = names.index(controls.viewed("site")) if controls.viewed("site") in names else 0
    flock = site_alone(scenario.model_copy(update={"plans": (plan,)}), at)
    return flock, flock.plans[0]


def _plan() -> Plan:
    """One matrix holds one set of levels, so a plan with two is analysed a set at a time."""
    scenario, plan = _subject()
    if plan.maintenance and visit().views.get("maintaining"):
        levers = scenario.so_far.changed_by(plan).changed_by(plan.maintenance)
        return Plan.model_validate({"name": plan.name, **levers.named()})
    return plan.model_copy(update={"maintenance": None})


def analysis() -> Sensitivity:
    """Return the sensitivity analysis of the plan on screen."""
    scenario = _subject()[0].for_forecasts(_plan())
    job = partial(sensitivity, scenario)
    return remembered(("sensitivity", scenario), "Analysing…", job, long=is_large(scenario))


def lead(result: Sensitivity) -> None:
    """Show the page's answer, the choice of plan and the headline figures."""
    site = f"{_subject()[0].name}, on its own: " if visit().scenario.sites else ""
    display.answer(site + drivers.headline(result))
    with st.container(horizontal=True, vertical_alignment="bottom", key="plan_row"):
        editor.chooser(width=320)
        with st.container(width=240 if visit().scenario.sites else "content"):
            if names := [site.name for site in visit().scenario.sites]:
                controls.pick("site", "One site, on its own", names)
            if visit().plan.maintenance:
                chosen = visit().views.get("maintaining", False)
                controls.segments("phase", _PHASE, _PHASES, chosen, controls.view("maintaining"))
        what = description.describe(_subject()[0], _plan())
        display.hint(f"{drivers.CLOSED} The plan: {what}")
    display.figures(drivers.key_figures(result))
    display.notice("warning", *result.warnings)


def cards(result: Sensitivity) -> None:
    """Show the charts of elasticity and of each rate's share of the yearly variation."""
    with st.grid(2, min_column_width=400):
        with display.card("What a 1% change in each rate does", "elasticity"):
            if drivers.elasticities(result):
                summary, data = drivers.elasticity_summary(result), drivers.elasticity_table(result)
                display.chart(summary, charts.elasticity_chart(result), data, "elasticity")
            else:
                display.hint("Undefined: this plan leaves no lasting flock.")
        with display.card("What makes a good or a bad year", "variation"):
            if None not in result.group_share.values():
                summary, data = drivers.variation_summary(result), drivers.variation_table(result)
                display.chart(summary, charts.variation_chart(result), data, "variation")
            else:
                display.hint("Undefined: growth is the same in every year.")


def details(result: Sensitivity) -> None:
    """Show the table of every rate, and the chart of reproductive value."""
    with st.grid(2, min_column_width=400):
        with display.card("Every rate in numbers", "rates"):
            display.table(drivers.table(result), "Sensitivity and elasticity of every rate")
            display.hint(drivers.KEY)
            display.download(drivers.table(result), "sensitivities")
        with display.card("Which geese count most", "worth"):
            if by_age := result.reproductive_value:
                summary = drivers.reproductive_value_summary(by_age)
                chart = charts.reproductive_value_chart(by_age)
                data = drivers.reproductive_value_table(by_age)
                display.chart(summary, chart, data, "reproductive_value")
            else:
                display.hint("Undefined: no young are raised under this plan.")
