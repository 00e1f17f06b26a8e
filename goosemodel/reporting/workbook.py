"""The scenario and its results as an Excel workbook, which scenario/workbooks.py reads back."""

import io
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from goosemodel.fields import Choice, Number, Text
from goosemodel.planning.compare import Comparison, Outcome, compared
from goosemodel.reporting.plans import comparison, description
from goosemodel.reporting.tables import year_numbers
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import Counts
from goosemodel.scenario.inputs import Input, inputs
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import source
from goosemodel.storage import links
from goosemodel.storage.workbook import layout
from goosemodel.version import __version__

_COUNT, _SHARE, _CHANCE = "#,##0", "0.00%", "0.0%"
_EDITABLE = PatternFill("solid", fgColor="FFF9E5")
_RIGHT = Alignment(horizontal="right", vertical="top", wrap_text=True, indent=1)
_HEADING = PatternFill("solid", fgColor="0B5C8A")
_FIRST_ROW = 4
_TYPE = "Calibri"

Heading = tuple[str, float, str]
"""A column's name, width and number format."""


def to_workbook(saved: Scenario, result: Comparison) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = layout.storable(saved.report.title or saved.name)
    book.properties.creator = layout.storable(saved.report.author) or "goosemodel"
    scenario = compared(saved)
    _comparison(book, scenario, result)
    _inputs(book, saved)
    _levels(book, scenario)
    if saved.counts:
        _counts(book, saved.counts)
    for index, plan in enumerate(result.plans):
        _years(book, scenario, index, plan)

    hidden = book.create_sheet(layout.SAVED)
    hidden.sheet_state = "hidden"
    hidden.append(["goosemodel needs this sheet to open the workbook again. Do not change it."])
    for row, piece in enumerate(textwrap.wrap(links.pack(saved), 8000, break_on_hyphens=False), 2):
        _put(hidden.cell(row, 1), piece)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _comparison(book: Workbook, scenario: Scenario, result: Comparison) -> None:
    table = comparison.download(scenario, result.plans)
    names = [comparison.label(i, plan.name, len(plan.name)) for i, plan in enumerate(result.plans)]
    rows = [["What it does", *(description.describe(scenario, plan) for plan in scenario.plans)]]
    rows += [[column.heading, *column.values] for column in table.columns[1:]]
    remarks = [
        "Results do not follow changes to the inputs: open the workbook in goosemodel for that.",
        f"Costs, birds and nests are over all {scenario.years} years.",
        comparison.placeholders(scenario),
        f"Made with goosemodel {__version__}, seed {scenario.seed}.",
    ]
    headings = [("Figure", 42.0, ""), *((name, 24.0, _COUNT) for name in names)]
    sheet = _sheet(book, "Comparison", "The plans side by side", remarks, headings, rows)
    for label, *cells in sheet.iter_rows(min_row=_FIRST_ROW + 1):
        for cell in cells:
            cell.alignment = _RIGHT
            if "Chance" in str(label.value):
                cell.number_format = _CHANCE
            elif "cost" in str(label.value).lower():
                cell.number_format = _money(scenario)


def _inputs(book: Workbook, scenario: Scenario) -> None:
    items = inputs(scenario)
    rows = [
        [
            item.section,
            item.label,
            _stored(item),
            _unit(item),
            *source(scenario, item.path),
            item.key,
        ]
        for item in items
    ]
    remarks = [
        "Change the yellow cells, save, and open this workbook in goosemodel.",
        "A new flock type also changes the rates that you have not. Leave the Key column alone.",
    ]
    names = ("Section", "Input", layout.VALUE, "Unit", "Kind", "Source", layout.KEY)
    headings = [(n, w, "") for n, w in zip(names, (13, 38, 30, 22, 13, 70, 32), strict=True)]
    sheet = _sheet(book, layout.INPUTS, "Inputs", remarks, headings, rows)
    for row, item in enumerate(items, _FIRST_ROW + 1):
        cell, field = sheet.cell(row, 3), item.field
        cell.fill = _EDITABLE
        cell.alignment = _RIGHT
        if isinstance(field, Number):
            tidy = "0" if field.whole else "General" if field.high > 100 else "0.000"
            cell.number_format = _SHARE if field.percent else tidy
        elif isinstance(field, Text):
            cell.number_format = "@"
        else:
            choices = field.options.values() if isinstance(field, Choice) else ("Yes", "No")
            _offer(sheet, cell.coordinate, choices)


def _levels(book: Workbook, scenario: Scenario) -> None:
    keys = scenario.to_dict()
    groups = [("", layout.SO_FAR, keys["current"])]
    for plan in keys["plans"]:
        groups.append((plan["name"], layout.IN_PLAN, plan))
        if "maintenance" in plan:
            groups.append((plan["name"], layout.AT_OBJECTIVE, plan["maintenance"]))
    rows = [
        [name, when, field.label, year, *map(level.get, layout.LEVEL_COLUMNS.values())]
        for name, when, levers in groups
        for lever, field in p.LEVERS.items()
        for year, level in enumerate(layout.levels(levers.get(lever)) or [{}], 1)
    ]
    remarks = [
        "Fill one unit in a row: a share, a number, eggs, or adults and goslings.",
        "A level lasts until a later row changes it; copy a row to add a year (1 is the first).",
        "A lever with no level at all in a plan stays as it is so far.",
    ]
    headings: list[Heading] = [
        (layout.PLAN, 34, "@"),
        (layout.WHEN, 17, ""),
        (layout.LEVER, 18, ""),
    ]
    headings.append((layout.FROM_YEAR, 10, "0"))
    for name, key in layout.LEVEL_COLUMNS.items():
        headings.append((name, 12, _SHARE if key in ("rate", "sd") else "General"))
    sheet = _sheet(book, layout.LEVELS, "Levels of management", remarks, headings, rows)
    for row in sheet.iter_rows(min_row=_FIRST_ROW + 1, min_col=4):
        for cell in row:
            cell.fill = _EDITABLE


def _counts(book: Workbook, counts: Counts) -> None:
    keys = [key for key in p.HISTORY if counts.has(key)]
    headings = [
        (p.HISTORY[key].label, 16.0, _SHARE if p.HISTORY[key].percent else "General")
        for key in keys
    ]
    rows = [[getattr(row, key) for key in keys] for row in counts.rows]
    remarks = ["Changes on this sheet count only if you load the workbook on the Counts page."]
    _sheet(book, "Counts", "Past counts", remarks, headings, rows)


def _years(book: Workbook, scenario: Scenario, index: int, plan: Outcome) -> None:
    def ranged(name: str, found: Sequence[Any], middle: str, style: str) -> Iterator[Any]:
        for part, said in ((middle, middle), ("low", "low (2.5%)"), ("high", "high (97.5%)")):
            yield (f"{name}: {said}", 13, style), [getattr(each, part) for each in found]

    springs, actions = plan.years, plan.actions
    columns = [
        (("Year", 8, "0"), year_numbers(plan)),
        *ranged("Spring flock", springs, "median", _COUNT),
        *ranged("Summer flock", [spring.summer for spring in springs], "median", _COUNT),
        *[(("Chance of the objective", 13, _CHANCE), [x.chance for x in springs])]
        * bool(plan.objective),
        *ranged("Nests treated", [year.nests_treated for year in actions], "mean", "#,##0.0"),
        *ranged("Killed in round-ups", [year.culled for year in actions], "mean", "#,##0.0"),
        *ranged("Shot by hunters", [year.shot for year in actions], "mean", "#,##0.0"),
        *ranged("Cost", plan.costs, "mean", _money(scenario)),
    ]
    rows = [
        [values[year] if year < len(values) else None for _, values in columns]
        for year in range(len(springs))
    ]
    remarks = [description.describe(scenario, scenario.plans[index]), "Costs are not discounted."]
    title = comparison.label(index, plan.name, len(plan.name))
    _sheet(book, f"Plan {comparison.letter(index)}", title, remarks, [x for x, _ in columns], rows)


def _sheet(
    book: Workbook,
    name: str,
    title: str,
    remarks: Iterable[str | None],
    headings: Sequence[Heading],
    rows: Iterable[Sequence[Any]],
) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    _put(sheet.cell(1, 1), title).font = Font(_TYPE, 14, bold=True)
    _put(sheet.cell(2, 1), " ".join(filter(None, remarks))).font = Font(_TYPE, 11, color="4A5A64")
    sheet.merge_cells(
        start_row=2, start_column=1, end_row=2, end_column=min(max(len(headings), 4), 8)
    )
    wrapped = Alignment(vertical="top", wrap_text=True)
    sheet.cell(2, 1).alignment, sheet.row_dimensions[2].height = wrapped, 48
    for column, (heading, width, _) in enumerate(headings, 1):
        cell = _put(sheet.cell(_FIRST_ROW, column), heading)
        cell.font, cell.fill, cell.alignment = (
            Font(_TYPE, 11, bold=True, color="FFFFFF"),
            _HEADING,
            wrapped,
        )
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, values in enumerate(rows, _FIRST_ROW + 1):
        for column, (value, (_, _, style)) in enumerate(zip(values, headings, strict=True), 1):
            cell = _put(sheet.cell(row, column), value)
            cell.number_format, cell.alignment = style or "General", wrapped
    for cells in sheet.iter_rows(min_row=_FIRST_ROW, max_col=len(headings)):
        # Not every spreadsheet fits a row to its wrapped text when it opens a file.
        texts = zip((c.value for c in cells), headings, strict=True)
        wraps = (
            textwrap.wrap(x, int(width) - 1) for x, (_, width, _) in texts if isinstance(x, str)
        )
        lines = max(map(len, wraps), default=1)
        sheet.row_dimensions[cells[0].row or 0].height = min(15 * lines + 1, 400)
    sheet.freeze_panes = f"B{_FIRST_ROW + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    return sheet


def _put(cell: Any, value: Any) -> Cell:
    """Text stays text, even where it looks like a formula or an error, and when it is edited."""
    if isinstance(value, str) and value:
        cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", layout.storable(value))
        cell.data_type, cell.quotePrefix = "s", value[0] in "=+-@'#"
    elif value != "":
        cell.value = value
    written: Cell = cell
    return written


def _offer(sheet: Worksheet, place: str, choices: Iterable[str]) -> None:
    rule = DataValidation(type="list", formula1=f'"{",".join(choices)}"', showErrorMessage=True)
    rule.add(place)
    sheet.add_data_validation(rule)


def _stored(item: Input) -> Any:
    if isinstance(item.field, Choice):
        return item.field.options[item.value]
    return ("Yes" if item.value else "No") if isinstance(item.value, bool) else item.value


def _unit(item: Input) -> str:
    return item.field.unit if isinstance(item.field, Number) else ""


def _money(scenario: Scenario) -> str:
    """Each character is escaped, so that no currency can be read as a format code."""
    currency = [c for c in layout.storable(scenario.costs.currency) if ord(c) <= 0xFFFF]
    spaced = [*currency, " "] if currency and currency[-1].isalpha() else currency
    return "".join(f"\\{c}" for c in spaced) + _COUNT
