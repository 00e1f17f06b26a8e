"""The layout of a workbook's input sheets, which its writer and its reader share.

Saved workbooks depend on these names.
"""

import re
from typing import Any

INPUTS, LEVELS, SAVED = "Inputs", "Levels", "Saved scenario"
VALUE, KEY = "Value", "Key"
PLAN, WHEN, LEVER, FROM_YEAR = "Plan", "When", "Lever", "From year"
SO_FAR, IN_PLAN, AT_OBJECTIVE = "So far", "In the plan", "At the objective"
LEVEL_COLUMNS = {
    "Share": "rate",
    "Nests or birds": "count",
    "Eggs": "eggs",
    "Adults": "adults",
    "Goslings": "goslings",
    "Yearly swing": "sd",
}
"""Each unit has its own column, so that a cell's percent format can never change its meaning."""


def storable(text: str) -> str:
    """XML cannot hold two code points that a name can."""
    return re.sub("[\ufffe\uffff]", "\ufffd", text)


def levels(written: Any) -> list[dict[str, Any]]:
    """A lever in a file's short form, as the cells of a row for each year."""
    entries = [] if written is None else written if isinstance(written, list) else [written]
    return [entry if isinstance(entry, dict) else {"rate": entry} for entry in entries]


def at_site(when: str, name: str) -> str:
    """What the When column says of a lever that one linked site has for itself."""
    return f"{when}, at {storable(name)}"


def as_a_choice(label: str) -> str:
    """A label for a cell's drop-down list, which would split it at a comma."""
    return label.replace(",", ":")
