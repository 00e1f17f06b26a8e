"""The search for the best plan, which runs only when asked."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.fields import Field
from goosemodel.planning.finalists import CHEAPEST, FEWEST_KILLED, SMALLEST
from goosemodel.planning.search import Search, search
from goosemodel.reporting.plans import charts, comparison, description
from goosemodel.reporting.plans import search as wording
from goosemodel.scenario import parameters as p
from goosemodel.scenario import plans
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import links
from goosemodel.ui.parts.plan import target

_BEST = Field(
    "What best means to you",
    "The search tries a few thousand mixes of cull and nest treatment, each with one set of levels "
    "to reduce the flock and another to maintain it. The first lasts a year, a few years, or "
    "while the flock is above the objective.",
)
_KINDS = {
    CHEAPEST: "The cheapest that meets the goal",
    FEWEST_KILLED: "The fewest birds killed that meets the goal",
    SMALLEST: "The smallest flock for a yearly budget",
}
_NO_KILLING = Field("No killing", "Only nest treatment is used. Hunting stays as it is now.")
_ADD = "add_winner"


def show() -> None:
    """Draw the search's question, and its answer once it has been asked for."""
    views = visit().views
    kind, spare = views.get("best", CHEAPEST), views.get("no_killing", False)
    with display.card("Find the best plan", "search"):
        with st.grid(2, min_column_width=330):
            controls.radio("best", _BEST, _KINDS, kind, controls.view("best"))
            with st.container(gap="xsmall"):
                with st.container():
                    if kind == SMALLEST:
                        controls.top_number("budget", p.BUDGET, optional="Such as 15000", step=1000)
                        controls.refusals("budget")
                    else:
                        target.show()
                controls.toggle("no_killing", _NO_KILLING, spare, controls.view("no_killing"))

        scenario = visit().scenario.model_copy(update={"plans": ()})
        key = ("search", scenario, kind, spare)
        if not st.button("Search", key="search", type="primary") and key not in visit().results:
            return
        try:
            result = remembered(
                key,
                "Searching for the best plan…",
                partial(search, scenario, kind, killing=not spare),
                long=True,
            )
        except InputError as error:
            display.refusal(error)
            return
        _result(scenario, result)


def _result(scenario: Scenario, result: Search) -> None:
    display.finding(wording.headline(scenario, result))
    display.figures(wording.key_figures(scenario, result))
    display.hint(f"{wording.check(scenario, result)} {description.hunting(scenario)}")
    cautions = [
        wording.timing(scenario, result),
        wording.limits(scenario, result),
        comparison.placeholders(scenario),
    ]
    display.notice("warning", *filter(None, cautions))
    st.button(
        "Add it to the plans",
        key=_ADD,
        on_click=visit().add_plan,
        args=(_ADD, lambda s: plans.with_new_plan(s, result.best.plan)),
    )
    controls.refusals(_ADD)
    links.added(_ADD, to_compare=False)
    if result.frontier:
        st.subheader("Cost against birds killed", anchor=False)
        summary, data = (
            wording.frontier_summary(scenario, result),
            wording.frontier_table(scenario, result),
        )
        display.chart(summary, charts.frontier_chart(scenario, result), data, "frontier")
