"""Typing counts into a grid. What is typed goes through the same reader as a file."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import MAX_COUNTS, OF_FILLING, SHARES, Counted
from goosemodel.scenario.in_use import unused_columns
from goosemodel.scenario.levers import COLUMNS
from goosemodel.tables.cells import Cell, Grid, Percent, Row, any_in
from goosemodel.ui.counts.panel import COUNTS, TYPED
from goosemodel.ui.framework import display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.intake import Reading

_FIRST = ("year", "count", *COLUMNS, "spent")
_KEYS = (*_FIRST, *(key for key in p.HISTORY if key not in (*_FIRST, *OF_FILLING)))
_ROW_HEIGHT = 30
_FEWEST_SHOWN, _MOST_SHOWN = 9, 32


@dataclass
class Draft:
    """The grid as it was first drawn. The editor keeps the user's changes on top of it."""

    number: int
    cells: list[list[Cell]]
    typed: list[list[Cell]]
    rows: tuple[Counted, ...]
    """The scenario's counts when this was last drawn."""
    edited: bool = False

    @property
    def key(self) -> str:
        """The editor's widget key. Each draft has its own, so that no old changes carry over."""
        return f"counts_grid_{self.number}"


def show() -> None:
    """Draw the grid, and the reader's account of what is typed in it."""
    draft = _draft()
    frame = pd.DataFrame(
        [[_text(cell) for cell in row] for row in draft.cells],
        columns=_KEYS,
        index=pd.Index(range(1, MAX_COUNTS + 1), name="Row"),
    )
    with display.card("Type or correct the counts", "typed"):
        st.data_editor(
            frame,
            key=draft.key,
            on_change=_take,
            args=(draft,),
            disabled=["_index"],
            column_config={x: st.column_config.TextColumn(p.HISTORY[x].label) for x in _KEYS},
            column_order=[key for key in _KEYS if key not in unused_columns(visit().scenario)],
            row_height=_ROW_HEIGHT,
            height=_ROW_HEIGHT * _rows_shown(draft) + 38,
            placeholder="",
            alt="The counts and management of each year",
        )
        display.hint(
            "Only the year and the count are needed. Write a harvest rate like 4.5%. Beside "
            "goslings, the count is of adults."
        )
        with st.container():
            # A first year that still waits for its count is no mistake.
            if COUNTS.holds(TYPED) and any(row[1] for row in draft.typed):
                COUNTS.account()


def _rows_shown(draft: Draft) -> int:
    """Count the rows to show: those typed, the next, and the one that Enter then moves to."""
    return min(max(_last_typed(draft) + 2, _FEWEST_SHOWN), _MOST_SHOWN)


def _last_typed(draft: Draft) -> int:
    return max((number for number, row in enumerate(draft.typed, 1) if any_in(row)), default=0)


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell * 100:.6g}%" if isinstance(cell, Percent) else f"{cell:.10g}"
    return str(cell or "")


def _cells(row: Counted) -> list[Cell]:
    values = ((key, getattr(row, key)) for key in _KEYS)
    kinds = dict.fromkeys(SHARES, Percent)
    return [None if x is None else kinds.get(key, float)(x) for key, x in values]


def _draft() -> Draft:
    """Return the draft on screen, or a new one if the counts were changed from elsewhere."""
    counts = visit().scenario.counts
    rows = counts.rows if counts else ()
    draft: Draft | None = st.session_state.get("counts_draft")
    if draft is None or not (draft.edited or draft.rows == rows):
        cells = [*map(_cells, rows)] + [[None] * len(_KEYS)] * (MAX_COUNTS - len(rows))
        draft = Draft(draft.number + 1 if draft else 0, cells, cells, rows)
    elif draft.key not in st.session_state:
        # Back from another page, with even the cells that could not be read.
        draft = Draft(draft.number + 1, draft.typed, draft.typed, rows)
    draft.rows, draft.edited = rows, False
    st.session_state["counts_draft"] = draft
    return draft


def _take(draft: Draft) -> None:
    """Hand the grid, with the visitor's changes, to the reader of counts."""
    edited = st.session_state[draft.key]["edited_rows"]
    draft.edited = True
    draft.typed = [
        [edited.get(index, {}).get(key, cell) for key, cell in zip(_KEYS, row, strict=True)]
        for index, row in enumerate(draft.cells)
    ]
    rows: list[Row] = [[p.HISTORY[key].label for key in _KEYS], *draft.typed[: _last_typed(draft)]]
    grid = Grid("typed", lambda: iter(rows), rows, typed=True)
    earlier = COUNTS.reading
    answers = earlier.answers if earlier and earlier.name == TYPED else {"includes-goslings": "no"}
    visit().readings[COUNTS.key] = Reading(TYPED, [grid], answers)
