"""Carrying survival and population size from sightings into the scenario."""

import streamlit as st

from goosemodel.estimation.collars.result import LEAVING, Sightings
from goosemodel.planning.estimates import Estimate, is_usable, with_estimates, with_size
from goosemodel.reporting import words
from goosemodel.reporting.field import models
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario
from goosemodel.ui import adopt, controls, display
from goosemodel.ui.plan.levers import Place, Target
from goosemodel.ui.state import visit

_KEEP = "Keep mine"


def show(result: Sightings) -> None:
    rate = result.average_survival[-1]
    sizes = {f"{x.name}": x.all_collars for x in reversed(result.abundance) if not x.flag}
    with display.card("Put this into your forecast", "use"):
        if not is_usable(rate):
            display.notice("note", "These sightings give no survival firm enough to use.")
            return
        hunted = round(Target("adult_harvest", Place.CURRENT).equivalent().share, 4)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            harvest = controls.view_number(
                "collars_harvest", p.INCLUDED_HARVEST, hunted, label="Shot a year (%)"
            )
            cull = controls.view_number(
                "collars_cull", p.INCLUDED_CULL, 0, label="Culled a year (%)"
            )
            period = controls.pick("collars_size", "Population size from", [*sizes, _KEEP])
        found = Estimate("adult", rate.estimate or 0, rate.se or 0, rate.swing, harvest, None, cull)
        size, span = sizes.get(period), f"{result.periods[0]} to {result.periods[-1]}"
        display.table(models.carried_table(visit().scenario, [found]), "The rates to carry over")

        def use(scenario: Scenario) -> Scenario:
            source = f"Collar sightings, {span}; birds that left count as dead."
            scenario = with_estimates(scenario, [found], source)
            if size is None:
                return scenario
            return with_size(
                scenario, size.estimate, size.low, size.high, f"Collar sightings, {period}."
            )

        flock = ""
        if size:
            flock = f" The spring flock becomes {words.about(size.estimate)}, with its range."
        adopt.button(
            "collars",
            use,
            f"This sets adult survival and its doubt.{flock} {LEAVING} Give the shares shot and "
            "culled during the study, so that they are not counted twice.",
            estimate=(found, size),
        )
