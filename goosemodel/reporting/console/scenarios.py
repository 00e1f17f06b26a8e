"""What the commands on a scenario print."""

import re
from collections.abc import Sequence

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.sensitivity import Sensitivity
from goosemodel.engine.springs import SiteOutlook
from goosemodel.monthly.results import Hunting
from goosemodel.planning.allocation.result import Allocation
from goosemodel.planning.compare import Comparison
from goosemodel.planning.seasons import settings_of
from goosemodel.planning.sized_plans import with_plans
from goosemodel.planning.solve import Solution
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site, tables
from goosemodel.reporting.console.layout import columns, labelled, on_one_line, page, pairs, wrap
from goosemodel.reporting.forecast import forecast_tables, narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.plans import comparison, description, nuisance
from goosemodel.reporting.plans.names import labels
from goosemodel.reporting.seasons import hunting
from goosemodel.reporting.sensitivity import drivers
from goosemodel.reporting.sites import allocation, outlook
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario


def forecast_text(scenario: Scenario, result: Forecast) -> str:
    """Write a forecast: its headline and figures, then the flock, actions and ages by year."""
    figures = labelled(narrative.key_figures(scenario, result))
    annual = result.lambda_annual
    spread = fmt.bracketed(f"{annual.low:.3f}", f"{annual.high:.3f}")
    figures += [
        ("λ at average rates", fmt.decimal(result.lambda_deterministic)),
        ("λ in a single year", f"{annual.mean:.3f}{spread}"),
    ]
    yearly = [
        c for c in forecast_tables.projection_table(result).columns if "quarter" not in c.heading
    ]
    summers = [year.summer.median for year in result.years]
    yearly.append(Column("Summer median", summers, tables.birds))
    if result.objective:
        yearly.append(Column("At objective", [year.chance for year in result.years], tables.share))
    return page(
        scenario,
        result,
        wrap(narrative.headline(scenario, result)),
        wrap(narrative.starting_point(scenario, result) or ""),
        wrap(site.about_the_model(scenario)),
        pairs(figures),
        columns(Table(yearly)),
        *_site_sections(scenario, result.sites),
        wrap(narrative.actions_summary(scenario, result)),
        columns(forecast_tables.actions_table(result)),
        columns(forecast_tables.ages_table(result)),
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
    return page(
        scenario,
        result,
        wrap(drivers.headline(result)),
        columns(drivers.table(result)),
        wrap(drivers.KEY),
        pairs(figures),
    )


def solution_text(scenario: Scenario, result: Solution) -> str:
    """Write how much of a lever a goal takes, and the whole plan that results."""
    return page(
        scenario,
        result,
        wrap(answer.headline(scenario, result)),
        pairs(labelled(answer.key_figures(scenario, result))),
        wrap(f"The whole plan: {answer.whole_plan(scenario, result)}"),
    )


def comparison_text(scenario: Scenario, result: Comparison) -> str:
    """Write the comparison's headline, then each plan's results and costs."""
    scenario = with_plans(scenario)
    sections = [wrap(comparison.headline(scenario, result))]
    names = labels(scenario.plans, p.PLAN_NAME.longest)
    for label, plan, outcome in zip(names, scenario.plans, result.plans, strict=True):
        measures = comparison.measures(scenario, outcome).items()
        lines = [
            label,
            wrap(description.describe(scenario, plan)),
            pairs((f"  {name}", re.sub(r"\n(.*)", r" (\1)", text)) for name, text in measures),
            *(wrap(f"Note: {text}") for text in outcome.notes),
        ]
        sections.append("\n".join(lines))
    if scenario.sites:
        sections.append(on_one_line(outlook.under_each_plan(result.plans)))
    remarks = [comparison.key(scenario), *nuisance.every_evidence(scenario)]
    remarks.append(comparison.placeholders(scenario) or "")
    return page(scenario, result, *sections, *map(wrap, remarks))


def seasons_text(scenario: Scenario, result: Hunting) -> str:
    """Write the monthly model's counts, kill and sensitivity, and what any rule changes."""
    given = settings_of(scenario)
    sections = [
        wrap(hunting.headline(result)),
        pairs(labelled(hunting.key_figures(result))),
        columns(hunting.population_table(result)),
        columns(hunting.season_table(result)),
        wrap(hunting.sensitivity_summary(result, given)),
        columns(hunting.sensitivity_table(result)),
    ]
    if given.rule and result.with_rule:
        sections.append(wrap(hunting.rule_headline(result, result.with_rule, given.rule)))
    return page(scenario, result, *sections)


def _site_sections(scenario: Scenario, sites: Sequence[SiteOutlook]) -> list[str]:
    """Write each site's part of a forecast. One flock has no such sections."""
    if not sites:
        return []
    said = [outlook.summary(sites), outlook.mixing(scenario)]
    if any(site.sends for site in sites):
        said.append(outlook.feeding(sites))
    return [on_one_line(outlook.table(scenario, sites)), wrap(" ".join(said))]


def allocation_text(scenario: Scenario, result: Allocation) -> str:
    """Write which sites get which work, beside the same effort everywhere."""
    return page(
        scenario,
        result,
        wrap(allocation.headline(scenario, result)),
        on_one_line(allocation.by_site(scenario, result)),
        on_one_line(allocation.beside_the_same_effort(scenario, result)),
        wrap(allocation.key(scenario, result)),
        wrap(comparison.placeholders(scenario) or ""),
    )
