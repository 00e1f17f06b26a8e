"""Results as text for the command line."""

import re
import textwrap
from collections.abc import Iterable

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.sensitivity import Sensitivity
from goosemodel.engine.site import estimate_in
from goosemodel.estimation.bands.result import Recoveries
from goosemodel.estimation.collars.result import Sightings
from goosemodel.estimation.fitting.selection import ModelFindings
from goosemodel.estimation.trend import Trend
from goosemodel.monitoring.backtest import Backtest
from goosemodel.monitoring.past import Hindcast
from goosemodel.monthly.results import Hunting
from goosemodel.planning.compare import Comparison, compared
from goosemodel.planning.seasons import settings_of
from goosemodel.planning.solve import Solution
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site, tables
from goosemodel.reporting.counts import backtest, hindcast, trend
from goosemodel.reporting.field import bands, collars, models, places
from goosemodel.reporting.forecast import forecast_tables, narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.plans import comparison, description
from goosemodel.reporting.seasons import hunting
from goosemodel.reporting.sensitivity import drivers
from goosemodel.reporting.tables import Column, Figure, Table
from goosemodel.results import Findings, Result
from goosemodel.scenario.schema import Scenario

_WIDTH = 88


def forecast_text(scenario: Scenario, result: Forecast) -> str:
    """Write a forecast: its headline and figures, then the flock, actions and ages by year."""
    figures = _figures(narrative.key_figures(scenario, result))
    annual = result.lambda_annual
    figures += [
        ("λ at average rates", fmt.decimal(result.lambda_deterministic)),
        ("λ in a single year", f"{annual.mean:.3f} ({annual.low:.3f} to {annual.high:.3f})"),
    ]
    yearly = [
        c for c in forecast_tables.projection_table(result).columns if "quarter" not in c.heading
    ]
    summers = [year.summer.median for year in result.years]
    yearly.append(Column("Summer median", summers, tables.birds))
    if result.objective:
        yearly.append(Column("At objective", [year.chance for year in result.years], tables.share))
    return _page(
        scenario,
        result,
        _wrap(narrative.headline(scenario, result)),
        _wrap(narrative.starting_point(scenario, result) or ""),
        _wrap(site.about_the_model(scenario)),
        _pairs(figures),
        _table(Table(yearly)),
        _wrap(narrative.actions_summary(scenario, result)),
        _table(forecast_tables.actions_table(result)),
        _table(forecast_tables.ages_table(result)),
    )


def sensitivity_text(scenario: Scenario, result: Sensitivity) -> str:
    """Write which rates drive growth, and the measures of the projection matrix."""
    by_age = ", ".join(f"{value:.2f}" for value in result.reproductive_value or ())
    figures = [
        ("λ at average rates", fmt.decimal(result.lambda_deterministic)),
        ("Net reproductive rate", fmt.decimal(result.net_reproductive_rate)),
        ("Generation time, years", fmt.decimal(result.generation_time, 2)),
        ("Damping ratio", fmt.decimal(result.damping_ratio, 2)),
        ("Reproductive value by age", by_age or fmt.UNDEFINED),
    ]
    return _page(
        scenario,
        result,
        _wrap(drivers.headline(result)),
        _table(drivers.table(result)),
        _wrap(drivers.KEY),
        _pairs(figures),
    )


def solution_text(scenario: Scenario, result: Solution) -> str:
    """Write how much of a lever a goal takes, and the whole plan that results."""
    return _page(
        scenario,
        result,
        _wrap(answer.headline(scenario, result)),
        _pairs(_figures(answer.key_figures(scenario, result))),
        _wrap(f"The whole plan: {answer.whole_plan(scenario, result)}"),
    )


def comparison_text(scenario: Scenario, result: Comparison) -> str:
    """Write the comparison's headline, then each plan's results and costs."""
    scenario = compared(scenario)
    sections = [_wrap(comparison.headline(scenario, result))]
    for index, (plan, outcome) in enumerate(zip(scenario.plans, result.plans, strict=True)):
        measures = comparison.measures(scenario, outcome).items()
        lines = [
            comparison.label(index, plan.name, len(plan.name)),
            _wrap(description.describe(scenario, plan)),
            _pairs((f"  {name}", re.sub(r"\n(.*)", r" (\1)", text)) for name, text in measures),
            *(_wrap(f"Note: {text}") for text in outcome.notes),
        ]
        sections.append("\n".join(lines))
    remarks = (comparison.key(scenario), comparison.placeholders(scenario) or "")
    return _page(scenario, result, *sections, *map(_wrap, remarks))


def trend_text(result: Trend) -> str:
    """Write the trend in counts, the curves that fit them, and any change in the trend."""
    sections = [
        _wrap(trend.headline(result)),
        _pairs(_figures(trend.key_figures(result))),
        _table(trend.table(result)),
        _wrap(trend.shape_summary(result)),
        _table(trend.shape_table(result)),
        _wrap(trend.break_summary(result.breaks)),
    ]
    if result.breaks:
        sections.append(_table(trend.segment_table(result.breaks)))
        sections.append(_table(trend.test_table(result.breaks)))
    return _page(None, result, *sections)


def hindcast_text(scenario: Scenario, result: Hindcast) -> str:
    """Write how the model's past compares with the counts, and with no action."""
    fitted = not scenario.site_model and any(x.source.startswith("Fitted") for x in scenario.fitted)
    return _page(
        scenario,
        result,
        _wrap(hindcast.headline(result)),
        _pairs(_figures(hindcast.key_figures(result, fitted=fitted))),
        _table(hindcast.table(result)),
    )


def backtest_text(result: Backtest) -> str:
    """Write how forecasts from the earlier counts did, and then each of them."""
    sections = (_table(backtest.scores(result)), _table(backtest.table(result)))
    return _page(None, result, _wrap(backtest.headline(result)), *sections)


def update_text(scenario: Scenario, result: Forecast, changes: tuple[str, ...], output: str) -> str:
    """Write what an update made of the counts, the inputs it changed, and where it is saved."""
    estimate = estimate_in(scenario)
    return _page(
        scenario,
        result,
        _wrap(site.starting_point(scenario, result.years[0])),
        _wrap(narrative.headline(scenario, result)),
        "\n".join(["What changed:", *(_wrap(f"- {line}") for line in changes)]) if changes else "",
        _table(site.estimate_table(estimate)) if estimate else "",
        _wrap(site.narrowing(scenario) or ""),
        f"Wrote {output}",
    )


def recoveries_text(result: Recoveries) -> str:
    """Write the survival and harvest rates from bands, and whatever else the tables gave."""
    sections = [
        _wrap(bands.headline(result)),
        _pairs(_figures(bands.key_figures(result))),
        *_models(result),
        _table(bands.rate_table(result.survival, "Survival")),
        _table(bands.rate_table(result.harvest_rate, "Harvest rate")),
    ]
    if result.rewards:
        sections.append(_wrap(bands.rewards_summary(result.rewards)))
    if result.abundance:
        sections.append(_table(bands.abundance_table(result)))
    if located := result.where_and_when:
        sections += [_wrap(places.headline(located)), _wrap(places.date_summary(located))]
        sections += [_wrap(places.region_summary(each)) for each in located.regions]
    return _page(None, result, *sections)


def sightings_text(result: Sightings) -> str:
    """Write the survival and sighting rates from collars, and whatever else the tables gave."""
    sections = [
        _wrap(collars.headline(result)),
        _pairs(_figures(collars.key_figures(result))),
        *_models(result),
        _wrap(collars.contrast_summary(result)),
        _wrap(collars.survival_summary(result)),
        _table(collars.survival_table(result)),
        _table(collars.sighting_table(result)),
    ]
    if result.retention:
        sections.append(_table(collars.retention_table(result)))
    if result.abundance:
        sections.append(_table(collars.abundance_table(result)))
    if result.subflocks:
        sections.append(_wrap(collars.subflock_summary(result.subflocks)))
    if result.associations:
        sections.append(_wrap(collars.association_summary(result.associations)))
    return _page(None, result, *sections)


def seasons_text(scenario: Scenario, result: Hunting) -> str:
    """Write the monthly model's counts, kill and sensitivity, and what any rule changes."""
    given = settings_of(scenario)
    sections = [
        _wrap(hunting.headline(result)),
        _pairs(_figures(hunting.key_figures(result))),
        _table(hunting.population_table(result)),
        _table(hunting.season_table(result)),
        _wrap(hunting.sensitivity_summary(result, given)),
        _table(hunting.sensitivity_table(result)),
    ]
    if given.rule and result.with_rule:
        sections.append(_wrap(hunting.rule_headline(result, result.with_rule, given.rule)))
    return _page(scenario, result, *sections)


def _models(result: ModelFindings) -> list[str]:
    slopes = [_table(models.slope_table(result))] if result.slopes else []
    return [_table(models.table(result.models)), _wrap(models.fit_summary(result)), *slopes]


def _figures(figures: Iterable[Figure]) -> list[tuple[str, str]]:
    return [(figure.label, "; ".join([figure.value, *figure.details])) for figure in figures]


def _page(scenario: Scenario | None, result: Findings, *sections: str) -> str:
    """Join the sections under a title, and end with the result's warnings and notes."""
    plan = f"Plan: {result.plan}" if isinstance(result, Result) else ""
    title = "\n".join(filter(None, [scenario.name if scenario else "", plan]))
    remarks = [_wrap(f"Warning: {text}") for text in result.warnings]
    remarks += [_wrap(f"Note: {text}") for text in result.notes]
    return "\n\n".join(filter(None, [title, *sections, *remarks]))


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH)


def _pairs(pairs: Iterable[tuple[str, str]]) -> str:
    rows = list(pairs)
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in rows)


def _table(table: Table) -> str:
    rows = [tuple(table.headings), *table.rows()]
    first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for label, *cells in rows
    )
