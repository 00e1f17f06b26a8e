"""Carrying survival and harvest rates from bands into the scenario."""

from functools import partial

import streamlit as st

from goosemodel.estimation.bands import harvest
from goosemodel.estimation.bands.data import ADULT
from goosemodel.estimation.bands.survival import BandFit
from goosemodel.fields import Number
from goosemodel.monitoring.estimates import SurvivalEstimate, is_usable, with_estimates
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import models
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import SNOW_GEESE
from goosemodel.ui.bands import inputs
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adopt

_RECENT = 10


def show(fit: BandFit, reporting: harvest.Reporting) -> None:
    """Show the average rates of a chosen group and years, with the button that adopts them."""
    years = fit.matrices.years
    with display.card("Put these rates into your forecast", "use"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            group = controls.pick("bands_group", "Group", fit.matrices.groups)
            ends = {"From": max(years[0], years[-1] - _RECENT), "To": years[-1]}
            first, last = (_year(label, usual, years) for label, usual in ends.items())
            cull = adopt.share_so_far("bands_cull", "cull", p.INCLUDED_CULL, "Culled a year (%)")
        if first > last:
            reversed_years = f"From ({first}) is later than To ({last}). Swap the two years."
            display.notice("warning", reversed_years)
            return
        span = range(first, last + 1)
        estimates = remembered(
            ("band estimates", fit, repr(reporting), group, span, cull),
            "Averaging the years…",
            partial(_estimates, fit, reporting, group, span, cull),
        )
        if not estimates:
            display.notice(
                "note", "These years give no firm survival with a harvest rate. Try more."
            )
            return
        display.table(models.carried_table(visit().scenario, estimates), "The rates to carry over")
        whose = f" of the group {fmt.shortened(group, 40)}" if len(fit.matrices.groups) > 1 else ""
        source = f"Band recoveries{whose}, {first} to {last}."
        if inputs.BANDS.holds(inputs.EXAMPLE):
            source = f"{SNOW_GEESE}, not this flock. {source}"
        kept = adopt.numbers_kept(cull=cull)
        adopt.button(
            "bands",
            lambda s: with_estimates(s, estimates, source, kept),
            "This sets survival and its doubt. The harvest and the cull above are backed out of "
            "it and become your management so far, so check the cull.",
            estimate=estimates,
        )


def _year(label: str, usual: int, years: range) -> int:
    field = Number(label, "The years to average.", "", years[0], years[-1], whole=True)
    return int(controls.view_number(f"bands_{label.lower()}", field, usual, show_help=False))


def _estimates(
    fit: BandFit, reporting: harvest.Reporting, group: str, years: range, cull: float
) -> tuple[SurvivalEstimate, ...]:
    """Return survival and harvest over ``years``, for each age whose estimates are firm."""
    by_age = []
    for age in fit.matrices.ages:
        lived = fit.typical(group, age, years)
        cohorts = [
            x for x in fit.matrices.cohorts if (x.group, x.age) == (group, age) and x.year in years
        ]
        shot = harvest.harvest_rate(cohorts, reporting, fit.selection.c_hat)
        if lived and is_usable(lived) and shot and shot.se is not None:
            name = "adult" if age == ADULT else "juvenile"
            survival = (lived.estimate or 0, lived.se or 0, lived.swing)
            years_averaged = lived.last_year - lived.first_year + 1
            by_age.append(
                SurvivalEstimate(name, *survival, shot.estimate or 0, shot.se, cull, years_averaged)
            )
    return tuple(by_age)
