"""Carrying survival and population size from sightings into the scenario."""

import streamlit as st

from goosemodel.estimation.collars.result import LEAVING, Sightings
from goosemodel.monitoring.estimates import Estimate, is_usable, with_estimates, with_size
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import models
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adopt

_KEEP = "Keep mine"


def show(result: Sightings) -> None:
    """Show adult survival and a chosen period's population, with the button that adopts them."""
    rate = result.average_survival[-1]
    sizes = {x.name: x.all_collars for x in reversed(result.abundance) if not x.flag}
    with display.card("Put this into your forecast", "use"):
        if not is_usable(rate):
            display.notice("note", "These sightings give no survival firm enough to use.")
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            harvest = adopt.share_so_far(
                "collars_harvest", "adult_harvest", p.INCLUDED_HARVEST, "Shot a year (%)"
            )
            cull = adopt.share_so_far("collars_cull", "cull", p.INCLUDED_CULL, "Culled a year (%)")
            period = controls.pick("collars_size", "Population size from", [*sizes, _KEEP])
        years = sum({x.period: x.months for x in result.survival}.values()) / 12
        adults = Estimate(
            "adult", rate.estimate or 0, rate.se or 0, rate.swing, harvest, None, cull, years
        )
        size, span = sizes.get(period), f"{result.periods[0]} to {result.periods[-1]}"
        display.table(models.carried_table(visit().scenario, [adults]), "The rates to carry over")

        def use(scenario: Scenario) -> Scenario:
            source = f"Collar sightings, {span}; birds that left count as dead."
            scenario = with_estimates(scenario, [adults], source)
            if size is None:
                return scenario
            return with_size(
                scenario, size.estimate, size.low, size.high, f"Collar sightings, {period}."
            )

        flock = ""
        if size:
            flock = f" The spring flock becomes {fmt.about(size.estimate)}, with its range."
        adopt.button(
            "collars",
            use,
            f"This sets adult survival and its doubt.{flock} {LEAVING} The shares above "
            "are backed out: they start at your scenario's, so check them.",
            estimate=(adults, size),
        )
