"""What the bands say."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.estimation.bands import harvest, survival
from goosemodel.estimation.bands.data import ADULT, ALL, Matrices
from goosemodel.estimation.bands.places import Found, Places, half_way, where_and_when
from goosemodel.estimation.bands.result import Recoveries, reporting_of, summarise
from goosemodel.estimation.bands.rewards import Rewards, fit_rewards
from goosemodel.estimation.bands.survival import BandFit
from goosemodel.estimation.fitting.rates import Measured
from goosemodel.fields import Field, Number
from goosemodel.monitoring.estimates import SurvivalEstimate, is_usable, with_estimates
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.field import bands, charts, models, places
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import SNOW_GEESE
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.bands import inputs, panel
from goosemodel.ui.bands.inputs import Given
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.jobs import remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import fitted

_CREDIT = (
    "These are the midcontinent lesser snow geese of Alisauskas et al. (2011), with that paper's "
    "ten best models. They show how the page works; their rates do not suit Canada geese."
)
_MANY_CELLS, _MANY_COHORTS = 1_000, 150
_LINCOLN = "Lincoln estimates from band recoveries"
_BY = Field("Compare by", "")
_RECENT = 10


def show(given: Given) -> None:
    """Show as much as the tables allow, or offer the example if there are none."""
    if given.matrices:
        try:
            _analysis(given, given.matrices)
        except InputError as error:
            display.refusal(error, lead="No result.")
    elif given.found:
        _places_lead(given.found)
    else:
        display.answer(
            "How many of your banded geese live through a year, and how many are shot? Give their "
            "recoveries to find out, and to put those rates into your forecast."
        )
        st.button("Try the snow goose example", type="primary", on_click=inputs.take_example)
    if given.found:
        _where_and_when(given.found)


def is_slow(matrices: Matrices) -> bool:
    """Return whether the models need a worker. Many small groups cost more than a few long ones."""
    cells = sum(len(cohort.recovered) for cohort in matrices.cohorts)
    return cells > _MANY_CELLS or len(matrices.cohorts) > _MANY_COHORTS


def _analysis(given: Given, matrices: Matrices) -> None:
    usual = survival.candidates(matrices)
    terms = fitted.chosen("bands_survival", usual[0]), fitted.chosen("bands_recovery", usual[1])
    c_hat, yearly = fitted.c_hat("bands_c_hat"), given.yearly
    fit = remembered(
        ("bands", matrices, repr(yearly.covariates), terms, c_hat),
        "Fitting the models…",
        partial(survival.fit_bands, matrices, yearly, *terms, c_hat),
        long=is_slow(matrices),
    )
    rate, rewards = _reporting(given)
    bias, shares = controls.viewed("bands_bias", 1), panel.shares(matrices)
    slot = st.container()
    try:
        harvest.harvest_rates(matrices, {}, shares=shares)
    except InputError as error:
        display.refusal(error, lead="The groups are pooled for now.")
        shares = None
    result = remembered(
        ("recoveries", fit, repr((yearly.figures, yearly.countries, rate, rewards, shares, bias))),
        "Averaging the models…",
        partial(
            summarise, fit, yearly, reporting_rate=rate, rewards=rewards, shares=shares, bias=bias
        ),
        long=is_slow(matrices),
    )
    with slot:
        display.answer(bands.headline(result))
        display.figures(bands.key_figures(result))
        credit = [_CREDIT] if inputs.BANDS.holds(inputs.EXAMPLE) else []
        display.notice("note", *credit, lead="Example.")
        display.notice("warning", *result.warnings)

    if result.survival:
        _rates("Survival, year by year", result.survival, "Survival", from_zero=False)
    if result.harvest_rate:
        _rates("The share that hunters shoot", result.harvest_rate, "Harvest rate")
    display.notice("note", *result.notes)
    with st.container():
        if result.rewards:
            _rewards(result.rewards)
        if bands.abundances(result):
            _abundance(result)
        if result.harvest_by_country:
            _countries(result)
    if result.survival:
        reported = reporting_of(rewards, rate)
        _use(fit, harvest.reporting_by_year(matrices.years, yearly, reported))
    with st.expander("For specialists: the models, their fit and the matrices", key="more_bands"):
        fitted.model_card(result)
        _rates("Recovery rates", result.recovery, "Recovery rate")
        heading = "The recovery matrices"
        display.numbers(bands.matrix_table(matrices), heading, "recovery_matrices", heading)


def _reporting(given: Given) -> tuple[Measured | None, Rewards | None]:
    """Return the typed reporting rate with its error, or the reward bands' fit, or neither."""
    read, loss = inputs.REWARDS.result, controls.viewed("bands_loss", 0)
    if given.reporting_from == "rewards" and read:
        key = ("rewards", read.cohorts, loss)
        job, long = partial(fit_rewards, read.cohorts, loss), len(read.cohorts) > _MANY_CELLS
        return None, remembered(key, "Fitting…", job, long=long)
    rate, se = (controls.viewed(key) for key in ("bands_rate", "bands_rate_se"))
    if given.reporting_from != "number" or (rate is None and se is None):
        return None, None
    usual_rate, usual_se = harvest.ASSUMED_REPORTING
    return (rate or usual_rate, usual_se if se is None else se), None


def _rates(title: str, rows: Sequence[bands.Row], heading: str, *, from_zero: bool = True) -> None:
    key, shown = heading.lower().replace(" ", "_"), rows
    is_crowded = len(bands.series(rows)) > charts.MOST_SERIES
    if is_crowded:
        shown = [x for x in rows if x.group == ALL] or rows
    with display.card(title, key):
        chart = charts.estimates_chart(bands.series(shown), heading, from_zero=from_zero)
        summary = bands.summary(shown)
        if is_crowded:
            summary += " The table has every group."
        display.chart(summary, chart, bands.rate_table(rows, heading), key)


def _rewards(rewards: Rewards) -> None:
    with display.card("What the reward bands say", "reward_bands"):
        display.finding(bands.rewards_summary(rewards))
        display.table(bands.rewards_table(rewards), "Reporting and harvest rates from reward bands")
        heading = "The reward band models"
        display.numbers(models.table(rewards.models), heading, "reward_models", heading)


def _countries(result: Recoveries) -> None:
    with display.card("The harvest, country by country", "countries"):
        display.finding(bands.country_summary(result))
        heading = "Each year's harvest by country and age"
        display.numbers(bands.country_table(result), heading, "harvest_by_country", heading)


def _abundance(result: Recoveries) -> None:
    sound = [x for x in result.abundance if not x.flag]
    rows = [{"year": x.year, "count": round(x.estimate), "se": round(x.se)} for x in sound]

    def as_counts(scenario: Scenario) -> Scenario:
        return edits.with_counts(scenario, [dict(x) for x in rows], _LINCOLN, adults_only=True)

    with display.card("How many birds are there?", "abundance"):
        series = {
            name: {x.year: x for x in [x for x in of_age if not x.flag] or of_age}
            for name, of_age in bands.abundances(result).items()
        }
        title = "Birds in summer" if result.young_abundance else "Adults in summer"
        chart = charts.estimates_chart(series, title, shares=False)
        summary, data = bands.abundance_summary(result), bands.abundance_table(result)
        display.chart(summary, chart, data, "abundance")
        if len(rows) > 2:
            display.hint("The adults can replace your scenario's counts, to find their trend.")
            pressed = st.button("Find their trend", key="to_counts")
            if pressed and visit().commit("to_counts", as_counts):
                st.switch_page(menu.page("counts"))
            controls.refusals("to_counts")


def _places_lead(recoveries: Found) -> None:
    """Show the page's answer for an export that comes without its bandings."""
    display.answer(places.headline(_places(recoveries)))
    display.notice("note", "For survival and harvest rates, add the export of birds banded.")


def _where_and_when(recoveries: Found) -> None:
    """Show the cards on where and when birds are recovered."""
    result = _places(recoveries)
    with st.container():
        if result.regions:
            _regions(recoveries, result)
    with display.card("When birds are recovered", "dates"):
        months = places.month_table(result)
        names, counts = (column.values for column in months.columns)
        chart = charts.bars_chart(names, {"Recoveries": counts}, "Month", "Recoveries")
        display.chart(places.date_summary(result), chart, months, "months")
        if result.effects:
            display.table(places.effect_table(result), "What the date of recovery depends on")
        if result.date_models:
            heading = "The models of the date"
            display.numbers(places.date_model_table(result), heading, "date_models", heading)


def _split(recoveries: Found) -> tuple[Number, int]:
    """Return the field for the first season of the later period, and its usual value."""
    first, last = int(recoveries.season.min()), int(recoveries.season.max())
    field = Number("Later period from", "", "", first, last, whole=True)
    return field, half_way(recoveries)


def _places(recoveries: Found) -> Places:
    field, usual = _split(recoveries)
    split = controls.viewed("bands_split")
    split = split if field.accepts(split) else usual
    return remembered(
        ("places", recoveries, split), "Counting…", partial(where_and_when, recoveries, split)
    )


def _regions(recoveries: Found, result: Places) -> None:
    by_key = {x.by: x for x in result.regions if len(x.columns) > 1 or x.by == "period"}
    by = controls.viewed("bands_by") if controls.viewed("bands_by") in by_key else "period"
    with display.card("Where birds are recovered", "regions") as title_row:
        with title_row:
            options = {key: places.COMPARED[key] for key in by_key}
            setter = controls.view("bands_by")
            controls.segments("bands_by", _BY, options, by, setter, show_label=False)
        with st.container(width=180):
            if by == "period":
                controls.view_number("bands_split", *_split(recoveries), show_help=False)
        shown = by_key[by]
        shares = places.region_shares(shown)
        chart = charts.bars_chart(
            shown.regions, shares, "Region", "Share of recoveries", shares=True
        )
        display.chart(places.region_summary(shown), chart, places.region_table(shown), "regions")


def _use(fit: BandFit, reporting: harvest.Reporting) -> None:
    """Show the average rates of a chosen group and years, with the button that adopts them."""
    years = fit.matrices.years
    with display.card("Put these rates into your forecast", "use"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            group = controls.pick("bands_group", "Group", fit.matrices.groups)
            ends = {"From": max(years[0], years[-1] - _RECENT), "To": years[-1]}
            first, last = (_year(label, usual, years) for label, usual in ends.items())
            cull = fitted.share_so_far("bands_cull", "cull", p.INCLUDED_CULL, "Culled a year (%)")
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
        kept = fitted.numbers_kept(cull=cull)
        fitted.use_button(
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
