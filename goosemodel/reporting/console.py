"""Results as text for the command line."""

import textwrap
from collections.abc import Iterable

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.results import Result
from goosemodel.engine.sensitivity import Sensitivity
from goosemodel.reporting import sentences, tables, words
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario import parameters as p
from goosemodel.scenario.schema import Scenario

_WIDTH = 88


def forecast_text(scenario: Scenario, result: Forecast) -> str:
    figures = [
        (figure.label, "; ".join([figure.value, *figure.details]))
        for figure in sentences.key_figures(result)
    ]
    annual = result.lambda_annual
    figures += [
        ("λ at average rates", words.decimal(result.lambda_deterministic)),
        ("λ in a single year", f"{annual.mean:.3f} ({annual.low:.3f} to {annual.high:.3f})"),
    ]
    yearly = [c for c in tables.projection_table(result).columns if "quarter" not in c.heading]
    summers = [year.summer.median for year in result.years]
    yearly.append(Column("Summer median", summers, tables.birds))
    if result.objective:
        yearly.append(Column("At objective", [year.chance for year in result.years], tables.share))
    return _page(
        scenario,
        result,
        _wrap(sentences.headline(scenario, result)),
        _wrap(sentences.starting_point(scenario, result) or ""),
        _pairs(figures),
        _table(Table(yearly)),
        _wrap(sentences.actions_summary(result)),
        _table(tables.actions_table(result)),
        _table(tables.ages_table(result)),
    )


def sensitivity_text(scenario: Scenario, result: Sensitivity) -> str:
    names = [*p.RATES, *p.LEVERS]
    ages = [f"{p.BREEDING_PROPENSITY.label}, age {age}" for age in p.AGE_CLASSES]
    columns = [Column("Rate", [p.BY_KEY[name].label for name in names] + ages)]
    for heading, found in (("Sensitivity", result.sensitivity), ("Elasticity", result.elasticity)):
        values = [found[name] for name in names] + list(found["breeding_propensity"])
        columns.append(Column(heading, values, words.decimal))
    for heading, found in (("r²", result.variance_explained), ("Share", result.variance_share)):
        shown = Column(heading, [found[name] for name in names], tables.share).shown()
        columns.append(Column(heading, shown + [""] * len(ages)))

    worth = result.reproductive_value
    figures = [
        ("λ at average rates", words.decimal(result.lambda_deterministic)),
        ("Net reproductive rate", words.decimal(result.net_reproductive_rate)),
        ("Generation time, years", words.decimal(result.generation_time, 2)),
        ("Damping ratio", words.decimal(result.damping_ratio, 2)),
        (
            "Reproductive value by age",
            ", ".join(f"{value:.2f}" for value in worth) if worth else words.UNDEFINED,
        ),
    ]
    key = (
        "Sensitivity is the change in λ for a unit change in the rate, and elasticity the "
        "percentage change in λ for a 1% change. r² and Share say how much of λ's year-to-year "
        "variation a rate explains; the shares add up to 100%."
    )
    return _page(scenario, result, _table(Table(columns)), _wrap(key), _pairs(figures))


def _page(scenario: Scenario, result: Result, *sections: str) -> str:
    title = f"{scenario.name}\n" if scenario.name else ""
    remarks = [_wrap(f"Warning: {text}") for text in result.warnings]
    remarks += [_wrap(f"Note: {text}") for text in result.notes]
    return "\n\n".join([f"{title}Plan: {result.plan}", *filter(None, sections), *remarks])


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
