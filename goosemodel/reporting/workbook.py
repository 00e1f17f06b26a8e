"""The Excel workbook: sheets of results, around the sheets of inputs that can be read back."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook

from goosemodel.monitoring.program.review import Review
from goosemodel.planning.compare import Comparison, Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.reporting.plans import comparison, description, nuisance
from goosemodel.reporting.plans.names import labels, letters
from goosemodel.reporting.program.sheet import add_review
from goosemodel.reporting.sites import outlook
from goosemodel.reporting.tables import year_numbers
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import actions_shown
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.workbook import layout
from goosemodel.storage.workbook.sheets import (
    CHANCE,
    COUNT,
    FIRST_ROW,
    RIGHT,
    Heading,
    add_sheet,
    money_format,
)
from goosemodel.storage.workbook.writer import add_inputs, add_saved_scenario
from goosemodel.version import __version__


def to_workbook(
    saved: Scenario, scenario: Scenario, result: Comparison, reviewed: Review | None = None
) -> bytes:
    """The bytes of an .xlsx with any review, the comparison, the inputs, and each plan.

    ``scenario`` is the ``saved`` one with the plans that are compared.
    """
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = layout.storable(saved.report.title or saved.name)
    book.properties.creator = layout.storable(saved.report.author) or "goosemodel"
    if reviewed:
        add_review(book, saved, reviewed)
    _comparison(book, scenario, result)
    if scenario.sites:
        _sites(book, scenario, result)
    _nuisance(book, scenario, result)
    add_inputs(book, saved, scenario)
    for index, plan in enumerate(result.plans):
        _years(book, scenario, index, plan)
    add_saved_scenario(book, saved, scenario)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _comparison(book: Workbook, scenario: Scenario, result: Comparison) -> None:
    table = comparison.download(scenario, result.plans)
    names = labels(result.plans, p.PLAN_NAME.longest)
    rows = [["What it does", *(description.describe(scenario, plan) for plan in scenario.plans)]]
    if any(plan.notes for plan in result.plans):
        rows.append(["Notes", *(" ".join(plan.notes) for plan in result.plans)])
    rows += [[column.heading, *column.values] for column in table.columns[1:]]
    remarks = [
        site.basis_line(scenario.basis, scenario.model),
        "Results do not follow changes to the inputs: open the workbook in goosemodel for that.",
        f"Costs, birds and nests are over {fmt.planned_years(scenario)}.",
        " ".join(nuisance.assumptions(scenario)),
        comparison.placeholders(scenario),
        f"Made with goosemodel {__version__}, seed {scenario.seed}.",
    ]
    headings = [("Figure", 42.0, ""), *((name, 24.0, COUNT) for name in names)]
    sheet = add_sheet(book, "Comparison", "The plans side by side", remarks, headings, rows)
    for label, *cells in sheet.iter_rows(min_row=FIRST_ROW + 1):
        for cell in cells:
            cell.alignment = RIGHT
            if "Chance" in str(label.value):
                cell.number_format = CHANCE
            elif "cost" in str(label.value).lower():
                cell.number_format = money_format(scenario.costs.currency)


def _nuisance(book: Workbook, scenario: Scenario, result: Comparison) -> None:
    table = nuisance.by_year(scenario, result)
    rows = [list(row) for row in zip(*(column.values for column in table.columns), strict=True)]
    headings: list[Heading] = [("Year", 8, "0"), *((x, 18, COUNT) for x in table.headings[1:])]
    remarks = [nuisance.key(scenario), f"Today has {fmt.roughly(result.goose_days_today)}."]
    add_sheet(book, "Nuisance", "Goose-days, year by year", remarks, headings, rows)


def _sites(book: Workbook, scenario: Scenario, result: Comparison) -> None:
    rows = []
    for plan in result.plans:
        table = outlook.by_year(plan.sites, actions_shown(scenario))
        costs = [cost for own in plan.sites for cost in (*own.costs, "")]
        days = [number for own in plan.sites for number in (*own.goose_days, "")]
        cells = zip(*(column.values for column in table.columns), costs, days, strict=True)
        rows += [[plan.name, *(None if x == "" else x for x in row)] for row in cells]
    headings: list[Heading] = [("Plan", 30, "@"), ("Site", 24, "@"), ("Year", 8, "0")]
    headings += [(name, 14, "#,##0.0") for name in table.headings[2:]]
    headings.append(("Cost: mean", 14, money_format(result.currency)))
    headings.append(("Goose-days: mean", 14, COUNT))
    remarks = ["A row for each plan, site and spring. Costs are not discounted."]
    add_sheet(book, "Sites", "Site by site", remarks, headings, rows)


def _years(book: Workbook, scenario: Scenario, index: int, plan: Outcome) -> None:
    def ranged(name: str, found: Sequence[Any], middle: str, style: str) -> Iterator[Any]:
        for part, said in ((middle, middle), ("low", "low (2.5%)"), ("high", "high (97.5%)")):
            yield (f"{name}: {said}", 13, style), [getattr(each, part) for each in found]

    springs = plan.years
    columns: list[tuple[Heading, Sequence[Any]]] = [
        (("Year", 8, "0"), year_numbers(plan)),
        *ranged("Spring flock", springs, "median", COUNT),
        *ranged("Summer flock", [spring.summer for spring in springs], "median", COUNT),
    ]
    if plan.objective:
        columns.append((("Chance of the objective", 13, CHANCE), [x.chance for x in springs]))
    for key, action in actions_shown(scenario).items():
        yearly = [getattr(year, key) for year in plan.actions]
        columns += ranged(action.sheet_heading, yearly, "mean", "#,##0.0")
    columns += ranged("Cost", plan.costs, "mean", money_format(scenario.costs.currency))
    rows = [
        [values[year] if year < len(values) else None for _, values in columns]
        for year in range(len(springs))
    ]
    remarks = [description.describe(scenario, scenario.plans[index]), "Costs are not discounted."]
    title = labels(scenario.plans, p.PLAN_NAME.longest)[index]
    add_sheet(
        book,
        f"Plan {letters(scenario.plans)[index]}",
        title,
        remarks,
        [x for x, _ in columns],
        rows,
    )
