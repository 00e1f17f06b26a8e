"""The plan on screen: its levels, constant or by year, and what follows the objective."""

import streamlit as st

from goosemodel.engine.site_cautions import past_note
from goosemodel.fields import Field
from goosemodel.reporting.inputs import changes
from goosemodel.reporting.plans.description import describe
from goosemodel.reporting.plans.names import labels
from goosemodel.scenario import edits
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.linked.flocks import each_flock
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display, mirror
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts.plan import additions, schedule
from goosemodel.ui.parts.plan.levers import Place, Target, lever

_BY_YEAR = Field(
    "Year by year",
    "Give each year its own levels in a table. Off, every year has the first year's.",
)
_MAINTAIN = Field(
    "Change levels once the objective is met",
    "These maintenance levels apply in any year that starts at or past the objective. If the flock "
    "slips back, the levels above return.",
)
_AT_SITES = "Site by site, which the Sites page can change: "
_WANTS_TABLE = "wants_schedule"


def show(*, choose: bool = True) -> None:
    """Draw the plan's levers, with a box to ``choose`` the plan unless the page has its own."""
    current = visit()
    scenario, index, shown = current.scenario, current.plan_index, additions.in_the_plan()
    by_year = st.session_state.get(_WANTS_TABLE) or not Target("cull", Place.PLAN).levers().constant

    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("The plan", anchor=False)
        controls.toggle("by_year", _BY_YEAR, bool(by_year), _set_by_year)
    if choose:
        chooser()
    with st.container(gap="xsmall"):
        display.hint(next(past_note(each_flock(scenario)[0]), None))
        display.hint(_AT_SITES + describe(scenario, current.plan) if scenario.sites else None)
        if by_year:
            schedule.show()
        for name in shown:
            if not by_year:
                lever(Target(name, Place.PLAN))
            elif name in ADDED_LEVERS:
                st.markdown(f"**{LEVERS[name].label}**")
            if name in ADDED_LEVERS:
                additions.about(name)
        additions.extra_costs()
    additions.menu()

    maintains = current.plan.maintenance is not None
    controls.toggle("maintain", _MAINTAIN, maintains, _set_maintenance)
    controls.refusals("by_year", "maintain")
    with st.container(gap="xsmall"):
        for name in shown if maintains else ():
            if not LEVERS[name].lasts:
                lever(Target(name, Place.MAINTENANCE))
    controls.button(
        "plan_reset",
        "Back to current management",
        lambda s: edits.without_plan_changes(s, index),
        disabled=not (maintains or not scenario.is_as_today(current.plan)),
    )


def _set_by_year(scenario: Scenario, wanted: bool) -> Scenario:
    """Off keeps the first year's levels. On brings back the schedule of each that is unchanged."""
    st.session_state[_WANTS_TABLE] = wanted
    current, levers = visit(), Target("cull", Place.PLAN).levers().named()
    aside = f"schedule_of_{current.plan.name}"
    if wanted:
        kept = current.views.pop(aside, {}).items()
        changed = {name: levels for name, levels in kept if levers.get(name) == levels[:1]}
    else:
        current.views[aside] = {name: x for name, x in levers.items() if len(set(x)) > 1}
        changed = {name: levels[:1] for name, levels in current.views[aside].items()}
    if not changed:
        return scenario
    edited = edits.with_plan_keys(scenario, current.plan_index, **changed)
    if not wanted:
        lead = "Every year now has the first year's levels. Turn Year by year on to get yours back."
        current.remark = Remark(lead, changes(scenario, edited, but=["plans"]))
    return edited


def _set_maintenance(scenario: Scenario, wanted: bool) -> Scenario:
    current = visit()
    aside = f"maintenance_of_{current.plan.name}"
    if not wanted:
        current.views[aside] = current.plan.maintenance
    # Stopping the round-ups is what most programs do first.
    maintenance = (current.views.get(aside) or {"cull": 0}) if wanted else None
    return edits.with_plan_keys(scenario, current.plan_index, maintenance=maintenance)


def chooser(label: str = "Plan", width: int | None = None, key: str = "plan") -> None:
    """Pick the plan on screen, where there is more than one."""
    current = visit()
    names = [plan.name for plan in current.scenario.plans]
    if len(names) < 2:
        st.empty()
        return

    def choose(name: str) -> None:
        if name in names:
            current.choose_plan(names.index(name))

    st.selectbox(
        label,
        names,
        format_func=lambda name: labels(current.scenario.plans, 60)[names.index(name)],
        width=width or "stretch",
        **mirror.tie(key, current.plan.name, choose, relabelled=True),
    )
