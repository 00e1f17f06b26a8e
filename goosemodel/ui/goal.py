"""The parts of the Reach a goal page."""

from functools import partial

import streamlit as st

from goosemodel.engine.model import build_model
from goosemodel.errors import InputError
from goosemodel.planning.aims import HALVING, ChanceAim
from goosemodel.planning.mixes import Mixes, both_mixes
from goosemodel.planning.solve import Solution, solve
from goosemodel.planning.variants import continuous
from goosemodel.reporting.goal import answer
from goosemodel.reporting.goal import mixes as mix_wording
from goosemodel.reporting.plans import description
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adoption, links
from goosemodel.ui.parts.plan import additions, editor, target
from goosemodel.ui.parts.plan.levers import Place, Target, lever

_ADD = "add_answer"


def solution() -> Solution | None:
    """Show the answer, or why there is none."""
    scenario, name, rate = visit().one_plan(), _lever(), _growth_rate()
    try:
        found = remembered(
            ("solve", scenario, name, rate),
            "Trying levels…",
            partial(solve, scenario, name, growth_rate=rate),
            long=is_large(scenario, forecasts=25 if visit().plan.maintenance else 7),
        )
    except InputError as error:
        display.answer(" ".join(problem.without_keys() for problem in error.problems))
        return None
    display.answer(answer.headline(scenario, found))
    return found


def panel() -> None:
    """Draw the goal, the lever to solve for, and the levers that are held."""
    scenario = visit().scenario
    with st.container(key="panel", gap="xsmall"):
        st.header("The goal", anchor=False)
        controls.radio("goal", p.GOAL, p.GOAL.options, _goal(), controls.view("goal"))
        with st.container(gap="xsmall"):
            if _goal() == "objective":
                # Emptying the objective, to type another, must not change the question.
                visit().views["goal"] = "objective"
                target.show()
            elif _goal() == "other":
                controls.top_number("wanted_growth", p.WANTED_GROWTH, step=0.01)
                controls.refusals("wanted_growth")
        controls.select("lever", p.LEVER, _lever(), controls.view("lever"))
        st.header("Held as they are", anchor=False)
        editor.chooser()
        what = description.describe(scenario, visit().plan)
        display.hint(f"Site by site, the plan is now: {what}" if scenario.sites else None)
        for name in additions.in_the_plan():
            with st.container():
                if name != _lever():
                    lever(Target(name, Place.PLAN))
        later = visit().plan.maintenance
        kept = later and set(later.named()) - {_lever()}
        display.hint("The plan's maintenance levels for these are kept too." if kept else None)
        links.flock(scenario)


def results(found: Solution) -> None:
    """Draw the answer's figures, its plan and the charts of mixes."""
    scenario = visit().one_plan()
    display.figures(answer.key_figures(scenario, found))
    with display.card("The answer as a plan", "as_plan") as title_row:
        with title_row:
            label = "Make this a plan" if found.reachable else "Make a plan of it anyway"
            st.button(label, key=_ADD, type="primary", on_click=_add, args=(found,))
        display.hint(answer.whole_plan(scenario, found))
        controls.refusals(_ADD)
        links.added(_ADD)
        with st.container(gap="xxsmall"):
            adoption.button(found.levers.model_copy(update={"name": answer.plan_name(found)}))
    display.notice("warning", *found.warnings)
    display.notice("note", *found.notes)
    if scenario.sites[1:]:
        display.hint(
            "The charts of mixes are for one flock. Different sites can get different work:"
        )
        st.page_link(menu.page("sites"), label="Find where to work, on the Sites page")
        return
    if isinstance(found.aim, ChanceAim) and found.aim.target < 1:
        display.hint("No mixes are charted for an empty site: in fractions of a bird it never is.")
        return
    if answer.only_newcomers(visit().scenario, found):
        display.hint(
            "No mix of cull and nest treatment can do more. Try a higher objective, or the same "
            "goal with fewer geese nearby, as after work on the neighbouring sites too."
        )
        return

    reaching, holding = remembered(
        ("mixes", scenario, found.aim),
        "Trying mixes of cull and nest treatment…",
        partial(both_mixes, build_model(scenario, visit().plan), found.aim),
        long=is_large(continuous(scenario), forecasts=50) or is_large(scenario, forecasts=5),
    )
    with st.grid(2, min_column_width=380):
        _mixes(scenario, reaching, "reaching")
        if holding:
            _mixes(scenario, holding, "holding")
    if scenario.has_whole_birds:
        display.hint("With whole birds the curves are rough. Where they differ, go by the answer.")


def _mixes(scenario: Scenario, mixes: Mixes, key: str) -> None:
    with display.card(mix_wording.mixes_title(scenario, mixes, holding=key == "holding"), key):
        if not mix_wording.has_lines(mixes):
            display.hint(mix_wording.mixes_summary(mixes))
            return
        figure = mix_wording.mixes_chart(mixes)
        display.chart(mix_wording.mixes_summary(mixes), figure, mix_wording.mixes_table(mixes), key)


def _goal() -> str:
    if visit().scenario.objective is None:
        return str(visit().views.get("goal", "halve"))
    return str(visit().views.get("goal", "objective"))


def _lever() -> str:
    return str(visit().views.get("lever", "nest_treatment"))


def _growth_rate() -> float | None:
    return {"halve": HALVING, "steady": 1, "other": visit().scenario.wanted_growth}.get(_goal())


def _add(found: Solution) -> None:
    visit().keep_plan(_ADD, found.levers, answer.plan_name(found))
