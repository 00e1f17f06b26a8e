"""A column of dates, as days. Which of 1/2/2024 is the month is settled by the column, or asked.

pandas and dateutil would silently guess the order, and fill in a missing part from today's date.
"""

import contextlib
import re
from datetime import date

import numpy as np

from goosemodel.errors import quoted
from goosemodel.estimation.days import MONTHS, as_date
from goosemodel.tables import values
from goosemodel.tables.columns import Numbers
from goosemodel.tables.grids import Cell
from goosemodel.tables.table import Table

_ORDERS = {"mdy": "Month, day, year", "dmy": "Day, month, year", "ymd": "Year, month, day"}
_TIME = re.compile(r"(?<=\d)(t|,? )\d\d?:\d\d.*")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? ")


def days(table: Table, keys: list[str]) -> dict[str, Numbers]:
    """Read the columns ``keys`` as an ordinal day for each row, with NaN for an empty cell.

    All the columns are taken to be written in one order.
    """
    written = {key: table.parsed(key, readings) for key in keys if key in table.columns}
    possible, doubt = set(_ORDERS), None
    for key, by_code in written.items():
        for code, by_order in by_code.items():
            if not possible & by_order.keys():
                message = "It is written in another order than the dates above. Use one order."
                raise table.refuse(key, table.first(key, code), message)
            possible &= by_order.keys()
    for key, by_code in written.items():
        differing = (c for c, x in by_code.items() if len({x[order] for order in possible}) > 1)
        if doubt is None and (code := next(differing, -1)) >= 0:
            doubt = key, code
    order = min(possible)
    if doubt:
        key, code = doubt
        cell = quoted(values.as_text(table.columns[key].cells[code]))
        options = {
            x: f"{text}: {as_date(written[key][code][x])}"
            for x, text in _ORDERS.items()
            if x in possible
        }
        text = f"{table.place(key, table.first(key, code))} is {cell}. In which order?"
        order = table.dialogue.ask("date-order", text, options)
    if len(possible) < len(_ORDERS):
        table.dialogue.note(f"Dates are read as {_ORDERS[order].lower()}.")
    return {
        key: table.spread(key, {code: by_order[order] for code, by_order in by_code.items()})
        for key, by_code in written.items()
    }


def is_date(cell: Cell) -> bool:
    """Say whether the cell is a date in any order of day, month and year."""
    with contextlib.suppress(ValueError):
        return not values.is_missing(cell) and bool(readings(cell))
    return False


def readings(cell: Cell) -> dict[str, float]:
    """Return the ordinal day under each order that gives one. A date beyond doubt fits them all."""
    if values.is_missing(cell):
        return dict.fromkeys(_ORDERS, np.nan)
    text = _WEEKDAY.sub("", _TIME.sub("", values.as_text(cell)[:60].lower().lstrip("'")))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    parts = re.findall(r"[0-9]+|[a-z]+", text) if re.fullmatch(r"[a-z0-9 ,./-]+", text) else []
    by_order = {}
    for order in _ORDERS if len(parts) == 3 else ():
        day, month, year = (parts[order.index(letter)] for letter in "dmy")
        with contextlib.suppress(ValueError):
            number = MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month[:3])
            full = values.full_year(int(year)) if len(year) == 2 else int(year[:5])
            if len(day) <= 2 and values.FIRST_YEAR <= full <= values.LAST_YEAR:
                by_order[order] = float(date(full, number, int(day)).toordinal())
    if not by_order:
        raise ValueError(f"{quoted(values.as_text(cell))} is not a date. Write it like 2024-01-31.")
    beyond_doubt = len(parts[0]) == 4 or (len(by_order) == 1 and any(x.isalpha() for x in parts))
    return dict.fromkeys(_ORDERS, next(iter(by_order.values()))) if beyond_doubt else by_order
