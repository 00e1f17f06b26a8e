"""Carrying survival and population size from sightings into the scenario."""

import re
from calendar import month_name

import streamlit as st

from goosemodel.estimation.collars.abundance import Size
from goosemodel.estimation.collars.result import LEAVING, Sightings
from goosemodel.fields import Choice
from goosemodel.monitoring import estimates
from goosemodel.monitoring.estimates import SurvivalEstimate
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import models
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import OWN_FLOCK, example_in
from goosemodel.scenario.history import SIMULATED
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import is_fitted
from goosemodel.ui.collars import inputs
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adopt

_KEEP = "Keep mine"
_MONTH = Choice(
    "Counted in",
    "The forecast follows the spring flock. A size from another season is converted.",
    {"0": "Choose a month"} | {str(number): month_name[number] for number in range(1, 13)},
)


def show(result: Sightings) -> None:
    """Show adult survival and a chosen period's population, with the button that adopts them."""
    rate = result.average_survival[-1]
    sizes = {x.name: x.all_collars for x in reversed(result.abundance) if not x.flag}
    choices = _sizes_on_offer(visit().scenario, list(sizes))
    with display.card("Put this into your forecast", "use"):
        if not estimates.is_usable(rate):
            display.notice("note", "These sightings give no survival firm enough to use.")
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            period = controls.pick("collars_size", "Population size from", choices)
            size = sizes.get(period)
            month = _month(period) if size else 0
            harvest = adopt.share_so_far(
                "collars_harvest", "adult_harvest", p.INCLUDED_HARVEST, "Shot a year (%)"
            )
            cull = adopt.share_so_far("collars_cull", "cull", p.INCLUDED_CULL, "Culled a year (%)")
        years = sum({x.period: x.months for x in result.survival}.values()) / 12
        adults = SurvivalEstimate(
            "adult", rate.estimate or 0, rate.se or 0, rate.swing, harvest, None, cull, years
        )
        display.table(models.carried_table(visit().scenario, [adults]), "The rates to carry over")
        if size and not month:
            question = f"In which month was {period}? A flock is far larger in July than in April."
            display.notice("warning", question, lead="One question.")
            return

        kind, factor = estimates.as_flock(month, adults.survival)
        kept = adopt.numbers_kept(cull=cull, adult_harvest=harvest)
        simulated = inputs.SIGHTINGS.holds(SIMULATED)
        data = f"{SIMULATED} of collar sightings" if simulated else "Collar sightings"

        def use(scenario: Scenario) -> Scenario:
            if size:
                best, low, high = (x * factor for x in (size.estimate, size.low, size.high))
                origin = f"{data}, {period}."
                scenario = estimates.with_size(scenario, best, low, high, origin, kind)
            if simulated and scenario.name == OWN_FLOCK:
                scenario = scenario.replace(name=SIMULATED)
            span = f"{result.periods[0]} to {result.periods[-1]}"
            source = f"{data}, {span}; birds that left count as dead."
            return estimates.with_estimates(scenario, [adults], source, kept)

        adopt.button(
            "collars",
            use,
            f"This sets adult survival and its doubt. {LEAVING} The shares shot and culled are "
            f"backed out of it and become your management so far, so check them. "
            f"{_what_the_size_becomes(size, kind, factor) if size else ''}",
            estimate=(adults, size, month),
        )


def _sizes_on_offer(scenario: Scenario, periods: list[str]) -> list[str]:
    """Return the periods whose size may become the count, and ``_KEEP``, with the usual one first.

    The user's own count is kept unless they choose otherwise, and never gives way to an older one.
    """
    if scenario.sites or scenario.counts:
        return [_KEEP]
    if example_in(scenario) or is_fitted(scenario, "population"):
        return [*periods, _KEEP]
    last_year = (scenario.start_year or 0) - 1
    years = {name: map(int, re.findall(r"\b\d{4}\b", name)) for name in periods}
    return [_KEEP, *(name for name in periods if max(years[name], default=last_year) >= last_year)]


def _month(period: str) -> int:
    """Draw the month of a period, which starts as the middle of those that its name gives."""
    short = [name[:3] for name in month_name]
    named = [short.index(word) for word in re.findall(r"[A-Z][a-z]{2}\b", period) if word in short]
    middle = (named[0] + (named[-1] - named[0]) % 12 // 2 - 1) % 12 + 1 if named else 0
    key = f"collars_month_of_{period}"
    chosen = controls.viewed(key, str(middle))
    controls.select("collars_month", _MONTH, chosen, controls.view(key))
    return int(chosen)


def _what_the_size_becomes(size: Size, kind: str, factor: float) -> str:
    geese = fmt.about(size.estimate)
    if kind == "summer_total":
        return f"The count becomes a summer total of {geese}, young included, with its range."
    if factor == 1:
        return f"The spring flock becomes {geese}, with its range."
    return (
        f"Of those {geese} geese, {fmt.roughly(size.estimate * factor)} would live to April, "
        "and they become the spring flock. That is too many if migrants were among them."
    )
