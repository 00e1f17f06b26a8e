"""The plans side by side, and under stress."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from goosemodel.fields import Field
from goosemodel.planning.compare import Comparison, Outcome, compare, side_by_side
from goosemodel.planning.stress import (
    FUNDING,
    NEWCOMERS,
    funded_years,
    stress_test,
    with_more_geese,
)
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison, drawing, names, nuisance, stress
from goosemodel.reporting.plans.names import letters
from goosemodel.reporting.plot import ON_A_PAGE
from goosemodel.reporting.program import record
from goosemodel.reporting.sites import outlook
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import weighs_nuisance
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import is_large, remembered, with_bar
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adoption
from goosemodel.ui.parts.plan import editor

_TEST = Field("Stress test", "")
_TESTS = {"none": "Off", FUNDING: "Funding stops", NEWCOMERS: "More geese move in"}


class _Known(NamedTuple):
    outcome: Outcome
    goose_days_today: float


def compared(scenario: Scenario) -> Comparison:
    """Compare the plans, forecasting only those that have changed."""
    if missing := [x for x in scenario.plans if _key(scenario, x) not in visit().results]:
        job = partial(compare, scenario.model_copy(update={"plans": tuple(missing)}))
        long = is_large(scenario, forecasts=len(missing))
        fresh = with_bar("Forecasting each plan…", job, long=long)
        for plan, found in zip(missing, fresh.plans, strict=True):
            visit().results[_key(scenario, plan)] = _Known(found, fresh.goose_days_today)
    else:
        st.empty()
    known = [visit().results[_key(scenario, plan)] for plan in scenario.plans]
    return side_by_side(scenario, [x.outcome for x in known], known[0].goose_days_today)


def _key(scenario: Scenario, plan: Plan) -> object:
    prices = scenario.costs, scenario.nuisance, scenario.costs_to_pay(plan)
    return "outcome", scenario.for_forecasts(plan), prices


def show(result: Comparison) -> None:
    """Draw the table and the chart of the plans."""
    scenario, plans = visit().scenario, result.plans
    with display.card("Side by side", "comparison"):
        display.table(comparison.table(scenario, plans), "The plans side by side", style="plans")
        display.notice("warning", *filter(None, [comparison.shortfall(plans)]))
        display.hint(comparison.key(scenario))
        display.hint(" ".join(nuisance.assumptions(scenario)))
        display.hint(record.among_the_plans(scenario))
        with st.empty():
            if unquoted := comparison.placeholders(scenario):
                display.notice("warning", f"{unquoted} Enter yours under Prices.")
        display.download(comparison.download(scenario, plans), "comparison")
        heading = "Costs year by year"
        display.numbers(comparison.costs_table(scenario, plans), heading, "yearly_costs", heading)
        heading = "Goose-days year by year"
        display.numbers(nuisance.by_year(scenario, result), heading, "goose_days", heading)
    display.notice("warning", *result.warnings)
    with display.card("How many geese under each plan", "plans"):
        tags, looks = names.letters(plans), range(len(plans))
        svg = drawing.lines(plans, names.labels(plans), looks, ON_A_PAGE, scenario.due, tags=tags)
        display.chart(
            comparison.chart_summary(scenario, plans), svg, comparison.flocks_table(plans), "plans"
        )
    with st.container():
        if scenario.sites:
            heading = f"Each site in {fmt.spring(scenario, scenario.horizon)}"
            with display.card(heading, "by_site"):
                display.table(outlook.under_each_plan(plans), heading, style="plans")
                if weighs_nuisance(scenario):
                    heading = f"Goose-days at each site in {nuisance.last_season(scenario)}"
                    display.finding(heading)
                    display.table(nuisance.by_site(plans), heading, style="plans")
    lettered = zip(letters(plans), plans, strict=True)
    shared = comparison.shared_notes(plans)
    own = [f"Plan {tag}: {x}" for tag, plan in lettered for x in plan.notes if x not in shared]
    display.notice("note", *shared, *own)


def adopt() -> None:
    """Draw the choice of a plan to adopt, which is the plan on screen."""
    with display.card("Adopt a plan", "adopt"):
        editor.chooser("Plan to adopt", width=420, key="plan_to_adopt")
        with st.container(gap="xxsmall"):
            adoption.button(visit().plan)


def stress_tests(result: Comparison) -> None:
    """Draw the choice of stress test, and its result."""
    scenario, kind = visit().scenario, visit().views.get("stress", "none")
    with display.card("What if it goes wrong?", "stress") as title_row:
        with title_row:
            controls.segments(
                "stress", _TEST, _TESTS, kind, controls.view("stress"), show_label=False
            )
        if kind == "none":
            display.hint("Pick a stress test to see whether the ranking of the plans holds.")
            return
        with st.container(horizontal=True, width=520):
            if kind == FUNDING:
                usual = funded_years(scenario.model_copy(update={"funded_years": None}))
                controls.top_number(
                    "funded_years", p.FUNDED_YEARS, optional=str(usual), label=p.FUNDED_YEARS.label
                )
            else:
                more = overall(with_more_geese(scenario))
                controls.top_number(
                    "stress_refill",
                    p.STRESS_REFILL,
                    optional=f"{more.refill * 100:.4g}",
                    label="Refill in the test (%)",
                )
                controls.top_number(
                    "stress_immigrants",
                    p.STRESS_IMMIGRANTS,
                    optional=f"{more.immigrants:,.10g}",
                    label="Newcomers a year in the test",
                )
        controls.refusals("funded_years", "stress_refill", "stress_immigrants")
        work = partial(stress_test, scenario, result.plans, kind)
        long = is_large(scenario, forecasts=len(scenario.plans))
        test = remembered((kind, scenario), "Running the stress test…", work, long=long)
        display.finding(stress.verdict(scenario, test))
        display.table(stress.table(scenario, test), "The plans under the stress test")
        display.hint(stress.key(test))
