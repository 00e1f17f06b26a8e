"""The workbook's sheet of the yearly review: its sentences, and its tables as real numbers."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.program.revision import NextSeason
from goosemodel.reporting.counts import nests
from goosemodel.reporting.program import next_season, record, summary, verdict
from goosemodel.reporting.site import basis_line
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.levers import ACTIONS
from goosemodel.scenario.schema import Scenario
from goosemodel.storage.workbook import sheets
from goosemodel.storage.workbook.sheets import CHANCE, COUNT, money_format
from goosemodel.version import __version__

NAME = "Yearly review"
_WIDTH = 13
"""Of every column, in letters."""
_TEXT_COLUMNS = 10
"""How many columns a paragraph runs across."""

_Column = tuple[str, str, Sequence[Any]]
"""A heading, a number format and the values."""


def add_review(book: Workbook, scenario: Scenario, result: Review) -> None:
    """Add the sheet: the verdict, the next season, every year, the adoptions and the nests."""
    sheet = sheets.titled_sheet(book, NAME, f"{NAME}: {scenario.name}" if scenario.name else NAME)
    years = _years(result)
    sheets.set_widths(sheet, [_WIDTH] * len(years))
    sheets.add_paragraph(sheet, verdict.headline(result), _TEXT_COLUMNS, bold=True)
    _say(sheet, [f"Check this. {text}" for text in summary.warnings(scenario, result)])
    _say(sheet, [verdict.latest_count(result), verdict.why(result)])

    totals = summary.totals(scenario, result)
    sheets.add_heading(sheet, totals.title)
    _say(sheet, [*map(summary.in_a_line, totals.figures), totals.hunting])
    if result.next_season:
        _next_season(sheet, result.next_season, result.currency)
    if by_site := next_season.sites_table(result):
        sheets.add_heading(sheet, next_season.TITLE)
        _table(sheet, [(x.heading, "@", x.values) for x in by_site.columns])
    sheets.add_heading(sheet, "Every year")
    _say(sheet, ["Planned work and costs are means. An empty cell is nothing recorded or planned."])
    _table(sheet, years)
    _adoptions(sheet, scenario, result)
    if scenario.counts and scenario.counts.nest_months:
        table = nests.month_table(scenario.counts.nest_months)
        sheets.add_heading(sheet, nests.MONTHS_TITLE)
        _say(sheet, [f"{nests.HOW_COUNTED} {nests.FOR_REGISTRANTS}"])
        _table(sheet, [(x.heading, COUNT, x.values) for x in table.columns])
    sheets.add_heading(sheet, "Notes")
    made = (
        f"{basis_line(scenario.basis, scenario.model)} "
        f"Made with goosemodel {__version__}, seed {scenario.seed}. Changes to this sheet are not "
        "read back: record a year on the Counts page."
    )
    _say(sheet, [*result.notes, made])


def _next_season(sheet: Worksheet, coming: NextSeason, currency: str) -> None:
    sheets.add_heading(sheet, f"Next season, {coming.calendar_year}")
    _say(
        sheet,
        [next_season.advice(coming), next_season.revision(coming), next_season.caution(coming)],
    )
    named = {"Carrying on": coming.as_planned}
    if coming.revised and coming.differs:
        named["Revised, not adopted"] = coming.revised
    courses, money = named.values(), money_format(currency)
    columns: list[_Column] = [("Course", "", list(named))]
    for key, action in actions_with(lambda key: any(x.work[key].mean for x in courses)).items():
        columns.append(
            (f"{action.sheet_heading}: mean", COUNT, [x.work[key].mean for x in courses])
        )
    columns += [
        ("Cost: mean", money, [x.cost.mean for x in courses]),
        ("Cost: low (2.5%)", money, [x.cost.low for x in courses]),
        ("Cost: high (97.5%)", money, [x.cost.high for x in courses]),
    ]
    if coming.objective:
        until = f"before {coming.deadline_year}"
        killed = [x.work_left["culled"] for x in courses]
        columns += [
            (f"{ACTIONS['culled'].sheet_heading} {until}", COUNT, killed),
            (f"Cost {until}", money, [x.cost_left for x in courses]),
            ("Chance of the objective", CHANCE, [x.chance for x in courses]),
        ]
    _table(sheet, columns)


def _years(result: Review) -> list[_Column]:
    def style(heading: str) -> str:
        if heading.startswith("Cost"):
            return money_format(result.currency)
        return "0" if heading == "Year" else COUNT

    name, shot = ACTIONS["shot"].sheet_heading, [x.work["shot"] for x in result.years]
    return [
        *((x.heading, style(x.heading), x.values) for x in record.in_full(result).columns),
        (f"{name}: forecast", COUNT, [x.planned.mean if x.planned else None for x in shot]),
        (f"{name}: actual", COUNT, [x.done for x in shot]),
    ]


def _adoptions(sheet: Worksheet, scenario: Scenario, result: Review) -> None:
    adopted = result.adoptions
    plans = [f"{x.plan.name}: {record.what_it_does(x)}" for x in program_in(scenario).adoptions]
    sheets.add_heading(sheet, "What was adopted, and when")
    columns: list[_Column] = [
        ("Adopted", "yyyy-mm-dd", [date.fromisoformat(x.date) for x in adopted]),
        ("First season", "0", [x.first_season for x in adopted]),
        ("Objective", COUNT, [x.objective for x in adopted]),
        ("Deadline", "0", [None if x.objective is None else x.deadline_year for x in adopted]),
        ("Chance then", CHANCE, [x.chance for x in adopted]),
        ("Version", "", [x.version for x in adopted]),
        ("Plan", "", plans),
    ]
    _table(sheet, columns, last_spans=_TEXT_COLUMNS - len(columns) + 1)


def _say(sheet: Worksheet, paragraphs: Iterable[str | None]) -> None:
    for text in filter(None, paragraphs):
        sheets.add_paragraph(sheet, text, _TEXT_COLUMNS)


def _table(sheet: Worksheet, columns: Sequence[_Column], last_spans: int = 1) -> None:
    """Write a table below all that the sheet has. Its last column may span several."""
    first_row, last = sheet.max_row + 1, len(columns)
    headings = [(name, _WIDTH, style) for name, style, _ in columns]
    headings[-1] = (columns[-1][0], _WIDTH * last_spans, columns[-1][1])
    rows = zip(*(values for _, _, values in columns), strict=True)
    sheets.add_table(sheet, first_row, headings, rows)
    if last_spans > 1:
        for row in range(first_row, sheet.max_row + 1):
            sheet.merge_cells(None, row, last, row, last + last_spans - 1)
