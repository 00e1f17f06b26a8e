"""A styled sheet with a title and a table, in which a user's text stays text."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from goosemodel.storage.workbook import layout

RIGHT = Alignment(horizontal="right", vertical="top", wrap_text=True, indent=1)

_HEADING = PatternFill("solid", fgColor="0B5C8A")

FIRST_ROW = 4

_TYPE = "Calibri"

Heading = tuple[str, float, str]
"""A column's name, width and number format."""


def add_sheet(
    book: Workbook,
    name: str,
    title: str,
    remarks: Iterable[str | None],
    headings: Sequence[Heading],
    rows: Iterable[Sequence[Any]],
) -> Worksheet:
    """Add a sheet with a title, remarks, and a table whose headings are in ``FIRST_ROW``."""
    sheet: Worksheet = book.create_sheet(name)
    put(sheet.cell(1, 1), title).font = Font(_TYPE, 14, bold=True)
    put(sheet.cell(2, 1), " ".join(filter(None, remarks))).font = Font(_TYPE, 11, color="4A5A64")
    sheet.merge_cells(
        start_row=2, start_column=1, end_row=2, end_column=min(max(len(headings), 4), 8)
    )
    wrapped = Alignment(vertical="top", wrap_text=True)
    sheet.cell(2, 1).alignment, sheet.row_dimensions[2].height = wrapped, 48
    for column, (heading, width, _) in enumerate(headings, 1):
        cell = put(sheet.cell(FIRST_ROW, column), heading)
        cell.font, cell.fill, cell.alignment = (
            Font(_TYPE, 11, bold=True, color="FFFFFF"),
            _HEADING,
            wrapped,
        )
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, values in enumerate(rows, FIRST_ROW + 1):
        for column, (value, (_, _, style)) in enumerate(zip(values, headings, strict=True), 1):
            cell = put(sheet.cell(row, column), value)
            cell.number_format, cell.alignment = style or "General", wrapped
    for cells in sheet.iter_rows(min_row=FIRST_ROW, max_col=len(headings)):
        # Not every spreadsheet fits a row to its wrapped text when it opens a file.
        texts = zip((c.value for c in cells), headings, strict=True)
        wraps = (
            textwrap.wrap(x, int(width) - 1) for x, (_, width, _) in texts if isinstance(x, str)
        )
        lines = max(map(len, wraps), default=1)
        sheet.row_dimensions[cells[0].row or 0].height = min(15 * lines + 1, 400)
    sheet.freeze_panes = f"B{FIRST_ROW + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    return sheet


def put(cell: Any, value: Any) -> Cell:
    """Write a cell. Text stays text, even where it looks like a formula, and when it is edited."""
    if isinstance(value, str) and value:
        cell.value = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", layout.storable(value))
        cell.data_type, cell.quotePrefix = "s", value[0] in "=+-@'#"
    elif value != "":
        cell.value = value
    written: Cell = cell
    return written
