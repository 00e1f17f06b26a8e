"""Write a scenario's inputs into a workbook, as sheets that ``reader`` takes back."""

import re
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from goosemodel.fields import Choice, Number, Text
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.inputs import Input, inputs
from goosemodel.scenario.levers import LEVERS
from goosemodel.scenario.linked.counts import counts_at
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import source
from goosemodel.storage import links
from goosemodel.storage.workbook import layout
from goosemodel.storage.workbook.sheets import FIRST_ROW, RIGHT, Heading, add_sheet, put

_EDITABLE = PatternFill("solid", fgColor="FFF9E5")
_SHARE = "0.00%"


def add_inputs(book: Workbook, saved: Scenario, shown: Scenario) -> None:
    """Add the sheets that a user can edit. ``shown`` is ``saved`` with the plans on display."""
    _inputs(book, saved)
    _levels(book, shown)
    if saved.counts:
        _counts(book, saved)


def add_saved_scenario(book: Workbook, saved: Scenario, shown: Scenario) -> None:
    """Add the hidden sheet that holds the whole scenario, packed as in a link.

    A second column holds it as ``shown``, where that has plans which the scenario does not.
    """
    hidden = book.create_sheet(layout.SAVED)
    hidden.sheet_state = "hidden"
    hidden.append(["goosemodel needs this sheet to open the workbook again. Do not change it."])
    for column, scenario in enumerate(dict.fromkeys((saved, shown)), 1):
        pieces = re.findall(".{1,8000}", links.to_token(scenario))
        for row, piece in enumerate(pieces, 2):
            put(hidden.cell(row, column), piece)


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
    sheet = add_sheet(book, layout.INPUTS, "Inputs", remarks, headings, rows)
    for row, item in enumerate(items, FIRST_ROW + 1):
        cell, field = sheet.cell(row, 3), item.field
        cell.fill = _EDITABLE
        cell.alignment = RIGHT
        if isinstance(field, Number):
            tidy = "0" if field.whole else "General" if field.high > 100 else "0.000"
            cell.number_format = _SHARE if field.percent else tidy
        elif isinstance(field, Text):
            cell.number_format = "@"
        else:
            choices = field.options.values() if isinstance(field, Choice) else ("Yes", "No")
            _offer(sheet, cell.coordinate, choices)


def _levels(book: Workbook, scenario: Scenario) -> None:
    keys, shown = scenario.to_dict(), levers_shown(scenario)
    groups = [("", layout.SO_FAR, keys["current"])]
    for site in keys["sites"]:
        groups.append(("", layout.at_site(layout.SO_FAR, site["name"]), site.get("current", {})))
    for plan in keys["plans"]:
        groups.append((plan["name"], layout.IN_PLAN, plan))
        for name, levers in plan.get("sites", {}).items():
            groups.append((plan["name"], layout.at_site(layout.IN_PLAN, name), levers))
        if "maintenance" in plan:
            groups.append((plan["name"], layout.AT_OBJECTIVE, plan["maintenance"]))
    rows = [
        [name, when, field.label, year, *map(level.get, layout.LEVEL_COLUMNS.values())]
        for name, when, levers in groups
        for lever, field in LEVERS.items()
        for year, level in enumerate(layout.levels(levers.get(lever)) or [{}], 1)
        if level
        or (lever in shown and when in (layout.SO_FAR, layout.IN_PLAN, layout.AT_OBJECTIVE))
    ]
    remarks = [
        "Fill one unit in a row: a share, a number, eggs, or adults and goslings.",
        "A level lasts until a later row changes it; copy a row to add a year (1 is the first).",
        "A lever with no level at all in a plan stays as it is so far.",
    ]
    headings: list[Heading] = [
        (layout.PLAN, 34, "@"),
        (layout.WHEN, 34 if scenario.sites else 17, ""),
        (layout.LEVER, 18, ""),
    ]
    headings.append((layout.FROM_YEAR, 10, "0"))
    for name, key in layout.LEVEL_COLUMNS.items():
        headings.append((name, 12, _SHARE if key in ("rate", "sd") else "General"))
    sheet = add_sheet(book, layout.LEVELS, "Levels of management", remarks, headings, rows)
    for row in sheet.iter_rows(min_row=FIRST_ROW + 1, min_col=4):
        for cell in row:
            cell.fill = _EDITABLE


def _counts(book: Workbook, scenario: Scenario) -> None:
    """Linked sites give their own rows, from which the totals follow."""
    tables = {site.name: counts_at(site) for site in scenario.sites}
    if not any(tables.values()):
        tables = {"": scenario.counts}
    pairs = [(name, row) for name, counts in tables.items() if counts for row in counts.rows]
    keys = [key for key in p.HISTORY if any(getattr(row, key) is not None for _, row in pairs)]
    headings = [
        (p.HISTORY[key].label, 16.0, _SHARE if p.HISTORY[key].percent else "General")
        for key in keys
    ]
    rows = [[getattr(row, key) for key in keys] for _, row in pairs]
    if "" not in tables:
        headings.append(("Site", 24.0, "@"))
        rows = [[*row, name] for row, (name, _) in zip(rows, pairs, strict=True)]
    remarks = ["Changes on this sheet count only if you load the workbook on the Counts page."]
    add_sheet(book, "Counts", "Past counts", remarks, headings, rows)


def _offer(sheet: Worksheet, place: str, choices: Iterable[str]) -> None:
    listed = ",".join(map(layout.as_a_choice, choices))
    rule = DataValidation(type="list", formula1=f'"{listed}"', showErrorMessage=True)
    rule.add(place)
    sheet.add_data_validation(rule)


def _stored(item: Input) -> Any:
    if isinstance(item.field, Choice):
        return layout.as_a_choice(item.field.options[item.value])
    return ("Yes" if item.value else "No") if isinstance(item.value, bool) else item.value


def _unit(item: Input) -> str:
    return item.field.unit if isinstance(item.field, Number) else ""
