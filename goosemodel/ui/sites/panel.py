"""The Sites page's inputs."""

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.monitoring.own_flock import for_a_table, with_counted_sites, with_listed_sites
from goosemodel.reporting.sites import outlook
from goosemodel.scenario import parameters as p
from goosemodel.scenario import site_edits
from goosemodel.scenario.edits import printable
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.schema import Scenario
from goosemodel.tables.sites import SitesRead
from goosemodel.tables.sites.either import read_either
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import Remark, visit
from goosemodel.ui.parts import header, intake, site
from goosemodel.ui.parts.intake import Intake
from goosemodel.ui.parts.plan import editor, target
from goosemodel.ui.sites import table

SITES = Intake("sites", read_either)
_OWN = "own"
_TEMPLATES = {
    "Template of sites": "sites-template.csv",
    "Of counts by site": "counts-template-sites.csv",
}


def take_in() -> None:
    """Put a newly read table into the scenario."""
    read, reading, current = SITES.newly_read(), SITES.reading, visit()
    if read is None or reading is None:
        return

    if reading.dialogue:
        reading.dialogue.asked.pop("site", None)

    def edit(before: Scenario) -> Scenario:
        if isinstance(read, SitesRead):
            own = for_a_table(before, [row["name"] for row in read.sites])
            after = with_listed_sites(own, read.sites)
        else:
            about = {"with_goslings": False} if read.adults_only else {}
            after = with_counted_sites(
                for_a_table(before, list(read.by_site)),
                read.by_site,
                source=printable(reading.name),
                **about,
            )
        current.remark = table.what_else_changed(before, after)
        return after

    if current.commit(SITES.key, edit):
        st.rerun()
    problems = current.refusals.pop(SITES.key).problems
    reading.result, reading.error = None, InputError(*(x.without_keys() for x in problems))


def show() -> None:
    """Draw the upload box and, once there are sites, what they share."""
    scenario = visit().scenario
    with st.container(key="panel", gap="small"):
        with st.container(gap="xsmall"):
            if scenario.sites:
                _shared(scenario)
        st.header("Upload sites, or counts by site", anchor=False)
        SITES.way()
        SITES.account()
        intake.templates(_TEMPLATES)
        if scenario.sites:
            controls.button("sites_remove", "Go back to one flock", _as_one_flock)


def examples() -> None:
    """Draw a button for each example that has sites."""
    with st.container(horizontal=True):
        for key, example in EXAMPLES.items():
            if "sites" in example.keys:
                label, args = f"Example: {example.title}", (example,)
                st.button(label, key=f"try_{key}", on_click=header.open_example, args=args)


def _shared(scenario: Scenario) -> None:
    st.header("All the sites together", anchor=False)
    target.show()
    options = dict(p.MIXING.options) | ({_OWN: "Own"} if scenario.movement else {})
    chosen = _OWN if scenario.movement else scenario.mixing
    controls.segments("mixing", p.MIXING, options, chosen, _set_mixing)
    controls.refusals("mixing")
    display.hint(outlook.mixing(scenario))
    site.nearby()
    with st.container():
        if scenario.site_model:
            site.choice("counted")
    editor.chooser("Plan shown")


def _set_mixing(scenario: Scenario, level: str) -> Scenario:
    if level == _OWN:
        return scenario
    if scenario.movement:
        visit().remark = Remark("That level has taken the place of your own shares.")
    return scenario.replace(mixing=level, movement=[])


def _as_one_flock(scenario: Scenario) -> Scenario:
    SITES.forget()
    lines = [f"{x.name} loses its work at single sites." for x in scenario.plans if x.sites]
    if scenario.program:
        lines.append("The adopted plan was for the sites. Adopt one for the single flock.")
    visit().remark = Remark("The sites are removed. Their total is now one flock.", lines)
    return site_edits.as_one_flock(scenario)
