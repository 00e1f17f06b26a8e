"""Capture histories, such as 1101: as a table, or as program MARK's .inp."""

import re
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.collars.data import MAX_GROUPS, MAX_PERIODS, Histories
from goosemodel.estimation.labels import Labels
from goosemodel.estimation.series import Array
from goosemodel.tables import columns, mark, values
from goosemodel.tables.collars.log import BIRD, groups_in
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Cell
from goosemodel.tables.headings import Layout, Wanted, column, tidy
from goosemodel.tables.reading import Read
from goosemodel.tables.table import read_table

WANTED = (
    column(
        "history",
        "history",
        "history,ch,capture history,encounter history,histories",
        required=True,
    ),
    column("birds", "number of birds", "freq,frequency,count,birds,n,number"),
    column("sex", "sex", "sex,gender"),
    column("group", "group", "group,stratum,population"),
)
_NUMBER = re.compile(r"[-+]?(\d{1,12}\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.I | re.A)


@dataclass(frozen=True, eq=False)
class HistoriesRead(Read):
    """Capture histories as read."""

    histories: Histories


def read_histories(layout: Layout, dialogue: Dialogue) -> HistoriesRead:
    """Read a table with a history in each row, and perhaps its number of birds and group."""
    table = read_table(layout, _wanted_in(layout), dialogue)
    table.tidy_up("history", values.is_numeric, ["history", "birds"])
    length = len(_text(next(table.columns["history"].used())[1]))
    texts = table.parsed("history", lambda cell: _checked(_text(cell), length))
    frequencies = columns.numbers(table, ["birds"], birds=["birds"], any_sign=True)
    birds = frequencies.get("birds", np.ones(len(table.rows)))
    if (wrong := birds % 1 != 0).any():
        raise table.refuse("birds", int(wrong.argmax()), "Give a whole number of birds.")
    grouping = next((key for key in ("group", "sex") if key in table.columns), None)
    if {"group", "sex"} <= set(table.columns):
        dialogue.note("The birds are divided by group, and not also by sex.")
    groups = Labels(["all"], np.zeros(len(birds), np.int64))
    if grouping:
        groups = groups_in(table, grouping)
    rows = [texts[code] for code in table.columns["history"].codes.tolist()]
    histories = _built(rows, birds, grouping or "group", groups, dialogue)
    return HistoriesRead(table.used(WANTED), table.skipped, histories)


def _wanted_in(layout: Layout) -> list[Wanted]:
    """List the columns to look for. Any unknown one of whole numbers may be the frequency."""
    rows = layout.grid.sample[layout.first_row :]
    maybe = [
        f"{tidy(name)}?"
        for at, name in enumerate(layout.headings)
        if not any(x.fits(name) for x in (*WANTED, BIRD))
        and all(values.as_text(row[at]).isdecimal() for row in rows if at < len(row))
    ]
    return [replace(x, names=(*x.names, *maybe)) if x.key == "birds" else x for x in WANTED]


def read_inp(text: str, dialogue: Dialogue) -> HistoriesRead:
    """Read MARK's lines of a history, a frequency for each group, and perhaps covariates."""
    histories: list[str] = []
    figures: list[list[float]] = []
    for statement in mark.statements(text):
        history, *rest = statement.words
        if history.lower() == "recovery":
            raise statement.refuse("This is a recovery matrix. It goes under Band recoveries.")
        try:
            histories.append(_checked(history, len(histories[0] if histories else history)))
        except ValueError as error:
            raise statement.refuse(str(error)) from None
        if (
            not rest
            or not all(map(_NUMBER.fullmatch, rest))
            or len(rest) != len(figures[0] if figures else rest)
        ):
            raise statement.refuse(
                "Give as many numbers after the history as in the first line, then a semicolon."
            )
        figures.append(list(map(float, rest)))
    if not figures:
        raise InputError("There is no history in it. Add them.")

    counts = np.array(figures)
    whole = np.append(((counts % 1 == 0) & (np.abs(counts) < 1e9)).all(axis=0), False)
    most = min(int(whole.argmin()), MAX_GROUPS)
    if not most:
        raise InputError("A frequency is not a whole number of birds. Check the numbers.")
    groups = 1
    if most > 1:
        # A covariate such as a weight has no zeros; one such as sex does not exclude the first.
        is_zero = counts[:, :most] == 0
        plain = is_zero.any(axis=0).all() and not is_zero.all(axis=1).any()
        text = "How many of the numbers after a history are groups? Any others are covariates."
        options = {str(n): str(n) for n in range(1, most + 1)}
        groups = int(dialogue.ask("groups", text, options, str(most) if plain else None))
    unused = " Covariates are not used." if counts.shape[1] > groups else ""
    dialogue.note(f"Groups: {groups}.{unused}")
    row, group = np.nonzero(counts[:, :groups])
    labels = Labels([str(n + 1) for n in range(groups)], group.astype(np.int64))
    return HistoriesRead(
        {}, [], _built([histories[at] for at in row], counts[row, group], "group", labels, dialogue)
    )


def _text(cell: Cell) -> str:
    return values.as_text(cell).strip("'\"=")


def _checked(history: str, length: int) -> str:
    if not re.fullmatch("[01]*1[01]*", history[: MAX_PERIODS + 1]):
        raise ValueError(
            f"{quoted(history)} is not a history. Use 0 and 1 only, with a 1 among them."
        )
    if len(history) != length:
        raise ValueError(
            f"It has {len(history)} periods, and the first history has {length}. "
            "Make them equal; a spreadsheet drops leading zeros unless the column is text."
        )
    if not 2 <= length <= MAX_PERIODS:
        raise ValueError(f"It has {length:,} periods. Give from 2 to {MAX_PERIODS}.")
    return history


def _built(
    rows: list[str], birds: Array, grouping: str, groups: Labels, dialogue: Dialogue
) -> Histories:
    """Make ``Histories`` from strings of 0 and 1, with the periods taken to be a year apart."""
    if not birds.any():
        raise InputError("Every frequency is 0. Give the number of birds with each history.")
    seen = (np.frombuffer("".join(rows).encode(), np.uint8) == ord("1")).reshape(len(rows), -1)
    some, periods = birds != 0, seen.shape[1]
    if not (watched := seen[some].any(axis=0)).all():
        raise InputError(
            f"No bird is seen in period {watched.argmin() + 1}, in any row. Remove that digit from "
            "every history, and give the longer interval across it."
        )
    dialogue.note(f"{np.abs(birds).sum():,.0f} birds in {periods} periods.")
    used, codes = np.unique(groups.codes[some], return_inverse=True)
    numbers = tuple(range(1, periods + 1))
    labels, months = Labels([groups.names[at] for at in used], codes), np.arange(periods) * 12.0
    return Histories(
        seen[some],
        birds[some],
        grouping,
        labels,
        months,
        tuple(map(str, numbers)),
        numbers,
        watched,
    )
