"""The search for the best plan, which runs only when asked."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.planning.finalists import CHEAPEST, FOR_A_BUDGET, LOWEST_NET, OF_NUISANCE
from goosemodel.planning.search import Search, search, with_own_plans
from goosemodel.reporting import site
from goosemodel.reporting.plans import comparison, description, nuisance
from goosemodel.reporting.plans import search as wording
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import highest_share
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, TAKING
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import links
from goosemodel.ui.parts.plan import target

_ADD = "add_winner"


def show() -> None:
    """Draw the search's question, and its answer once it has been asked for."""
    views = visit().views
    kind, spare = views.get("best", CHEAPEST), views.get("no_killing", False)
    with display.card("Find the best plan", "search"):
        if visit().scenario.sites[1:]:
            st.page_link(menu.page("sites"), label="For linked sites, use Where to work")
            return
        with st.grid(2, min_column_width=330):
            controls.radio("best", p.BEST, p.BEST.options, kind, controls.view("best"))
            with st.container(gap="xsmall"):
                with st.container():
                    if kind in FOR_A_BUDGET:
                        controls.top_number("budget", p.BUDGET, optional="Such as 15000", step=1000)
                        controls.refusals("budget")
                    elif kind == LOWEST_NET:
                        display.hint(
                            "It weighs the work against the clean-up bill, under Nuisance."
                        )
                    else:
                        target.show()
                controls.toggle("no_killing", p.NO_KILLING, spare, controls.view("no_killing"))
                _methods_allowed(kind)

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
        # The user's plans join afterwards, so that editing one does not undo a long search.
        scenario = visit().scenario
        result = remembered(
            ("search with own plans", scenario, kind, spare),
            "Checking your own plans…",
            partial(with_own_plans, scenario, result),
            long=is_large(scenario, forecasts=len(scenario.plans)),
        )
        _result(scenario, result)


def _methods_allowed(kind: str) -> None:
    """Draw the added levers that the search may use, and the effect assumed of each."""
    allowed = visit().scenario.search_with

    def allow(scenario: Scenario, names: list[str]) -> Scenario:
        return scenario.replace(
            search_with={x: allowed.of(x) or _level(scenario, x) for x in names}
        )

    st.pills(
        "Methods that it may add",
        list(ADDED_LEVERS),
        format_func=lambda name: LEVERS[name].label,
        selection_mode="multi",
        help="Each is tried with and without, so each doubles the wait.",
        **controls.bound("search_with", list(allowed.named()), allow),
    )
    for name, (level,) in allowed.named().items():
        if name not in TAKING and isinstance(level, Share):
            setter = partial(_set_level, name)
            controls.number(f"search_{name}", LEVERS[name].field, level.rate, setter, step=5)
            controls.refusals(f"search_{name}")
        display.hint(f"{LEVERS[name].label}: {nuisance.evidence(visit().scenario, name)}")
    is_idle = allowed.of("hazing") and kind not in OF_NUISANCE
    display.hint("Hazing leaves the flock as it is, so it is no help here." if is_idle else None)


def _level(scenario: Scenario, name: str) -> float:
    """All that a search may want of a lever that takes birds; else the user's own estimate."""
    return 1 if name in TAKING else highest_share(scenario, name)


def _set_level(name: str, scenario: Scenario, share: float) -> Scenario:
    return edits.with_entry(scenario, "search_with", name, share)


def _result(scenario: Scenario, result: Search) -> None:
    display.finding(wording.headline(scenario, result))
    display.figures(wording.key_figures(scenario, result))
    display.hint(f"{wording.check(scenario, result)} {description.hunting(scenario)}")
    cautions = [
        *wording.passed_over(scenario, result),
        wording.timing(scenario, result),
        wording.limits(scenario, result),
        comparison.placeholders(scenario),
    ]
    display.hint(site.narrowing(scenario))
    display.notice("warning", *filter(None, cautions))
    st.button(
        "Add it to the plans",
        key=_ADD,
        disabled=result.is_own,
        on_click=visit().keep_plan,
        args=(_ADD, result.best.plan),
    )
    controls.refusals(_ADD)
    links.added(_ADD, to_compare=False)
    if result.frontier:
        st.subheader("Cost against birds killed", anchor=False)
        summary, data = (
            wording.frontier_summary(scenario, result),
            wording.frontier_table(scenario, result),
        )
        display.chart(summary, wording.frontier_chart(scenario, result), data, "frontier")
