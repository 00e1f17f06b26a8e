"""What the sightings say."""

import re
from calendar import month_name

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.estimation.collars.abundance import Size
from goosemodel.estimation.collars.data import Histories, Log
from goosemodel.estimation.collars.result import LEAVING, Sightings
from goosemodel.estimation.collars.simulated import Truth
from goosemodel.fields import Choice
from goosemodel.monitoring import estimates
from goosemodel.monitoring.estimates import SurvivalEstimate
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import charts, collars, models
from goosemodel.scenario import parameters as p
from goosemodel.scenario.examples import OWN_FLOCK, example_in
from goosemodel.scenario.history import SIMULATED
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import is_fitted
from goosemodel.ui.collars import inputs
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import fitted

_TRUTH = (
    "These are not real birds. They were simulated with a survival of "
    f"{Truth.survival:.0%} a year, "
    f"{Truth.retention:.0%} of collars lasting each year, and {Truth.population:,} "
    "geese in four regions."
)
_KEEP = "Keep mine"
_MONTH = Choice(
    "Counted in",
    "The forecast follows the spring flock. A size from another season is converted.",
    {"0": "Choose a month"} | {str(number): month_name[number] for number in range(1, 13)},
)


def show(given: Log | Histories | None) -> None:
    """Show the analysis of the sightings, or offer the example if there are none."""
    if given is None:
        display.answer(
            "How many of your collared geese live through a year, how many geese are there, and "
            "where do they go? Give your sightings to find out."
        )
        st.button("Try a simulated example", type="primary", on_click=inputs.take_example)
        return
    try:
        result = inputs.analysis(given)
    except InputError as error:
        display.notice("error", *map(str, error.problems), lead="No result.")
        return
    display.answer(collars.headline(result))
    display.figures(collars.key_figures(result))
    truth = [_TRUTH] if inputs.SIGHTINGS.holds(inputs.EXAMPLE) else []
    display.notice("note", *truth, lead="Example.")
    display.notice("warning", *result.warnings)
    inputs.FIRST_ONES.account("Change what a first 1 means")
    period_names = dict(enumerate(result.periods, 1))
    _survival(result, period_names)
    with st.container():
        if result.abundance:
            _abundance(result, period_names)
        _subflocks_and_families(result)
    _use(result)
    with st.expander(
        "For specialists: the models, their fit and the other rates", key="more_collars"
    ):
        fitted.model_card(result)
        display.hint(collars.contrast_summary(result))
        with display.card("The chance of being seen", "sighting"):
            chart = charts.estimates_chart(
                collars.series(result.sighting), "Chance", names=period_names
            )
            summary = "For a bird that is alive and has its collar. Each bar is a 95% range."
            display.chart(summary, chart, collars.sighting_table(result), "sighting")
        if result.sighting_contrasts:
            with display.card("Does the chance of being seen differ?", "sighting_tests"):
                display.finding(collars.sighting_contrast_summary(result))
                tests = collars.sighting_contrast_table(result)
                display.table(tests, "Contrasts of the chance of being seen")
                display.hint(
                    "Chi-square contrasts, with a rate for each group and period. A p under 0.05 "
                    "counts as a difference."
                )
        if result.retention:
            with display.card("How long collars last", "retention"):
                display.table(collars.retention_table(result), "The share of collars kept")


def _survival(result: Sightings, period_names: dict[int, str]) -> None:
    """Show survival by period, for a month where the intervals are short or differ in length."""
    monthly = len({round(x.months) for x in result.survival}) > 1 or result.survival[0].months < 2
    title = "Survival for a month" if monthly else "Survival"
    with display.card("Survival, period by period", "survival"):
        series = collars.series(result.survival, monthly=monthly)
        chart = charts.estimates_chart(series, title, from_zero=False, names=period_names)
        summary, data = collars.survival_summary(result), collars.survival_table(result)
        display.chart(summary, chart, data, "survival")
        display.notice("note", *result.notes)


def _abundance(result: Sightings, period_names: dict[int, str]) -> None:
    series = {
        name: {x.period: getattr(x, key) for x in result.abundance if getattr(x, key)}
        for key, name in collars.FORMS.items()
        if any(getattr(x, key) for x in result.abundance)
    }
    with display.card("How many geese are there?", "abundance"):
        chart = charts.estimates_chart(series, "Geese", shares=False, names=period_names)
        summary, data = collars.abundance_summary(result), collars.abundance_table(result)
        display.chart(summary, chart, data, "abundance")


def _subflocks_and_families(result: Sightings) -> None:
    if subflocks := result.subflocks:
        with display.card("Subflocks: who goes where?", "subflocks"):
            names, weeks = collars.subflock_names(subflocks), collars.subflock_weeks(subflocks)
            chart = charts.bars_chart(
                names, weeks, "Subflock", "Weeks seen, for each bird", stacked=True
            )
            summary, data = collars.subflock_summary(subflocks), collars.subflock_table(subflocks)
            display.chart(summary, chart, data, "subflocks")
    if groups := result.associations:
        with display.card("Pairs and families: who stays together?", "associations"):
            summary, sizes = collars.association_summary(groups), groups.group_sizes
            if not sizes:
                display.hint(summary)
                return
            chart = charts.bars_chart(
                [*map(str, sizes)], {"Groups": [*sizes.values()]}, "Birds in the group", "Groups"
            )
            display.chart(summary, chart, collars.association_table(groups), "associations")


def _use(result: Sightings) -> None:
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
            harvest = fitted.share_so_far(
                "collars_harvest", "adult_harvest", p.INCLUDED_HARVEST, "Shot a year (%)"
            )
            cull = fitted.share_so_far("collars_cull", "cull", p.INCLUDED_CULL, "Culled a year (%)")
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
        kept = fitted.numbers_kept(cull=cull, adult_harvest=harvest)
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

        fitted.use_button(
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
