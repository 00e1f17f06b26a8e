"""Merge the rows of a table of counts into one for each year."""

from typing import Any

import pandas as pd

from goosemodel.errors import InputError
from goosemodel.grammar import number_of
from goosemodel.scenario.history import MAX_COUNTS, OF_FILLING, SHARES, WORK_NUMBERS
from goosemodel.scenario.levers import TAKING
from goosemodel.tables.counts.for_the_record import merge_years
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.table import Table

REPEATS = {"mean": "Average them", "highest": "Take the highest", "sum": "Add them up"}


def one_a_year(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Merge each group's rows of the same year, in the way that the user chooses.

    ``frame`` has the table's figures, row for row, with a year and a group for each.
    """
    keys = ["group", "year"]
    again = frame.duplicated(keys).to_numpy()
    if not again.any():
        return frame
    second = int(again.argmax())
    first = int((frame[keys] == frame[keys].iloc[second]).all(axis=1).to_numpy().argmax())
    text = (
        f"{table.place('year', first)} and {table.place('year', second).split()[-1]} are both "
        f"{frame['year'].iloc[second]}. What should be done with counts of the same year?"
    )
    merging = table.dialogue.ask("repeats", text, REPEATS)
    table.dialogue.note(f"Counts of the same year: {REPEATS[merging].lower()}.")
    groups = frame.groupby(keys)
    if merging == "sum":
        merged = groups.sum(min_count=1)
    else:
        merged = groups.agg("mean" if merging == "mean" else "max")
    if merging == "sum" and (sizes := groups["count"].count()).groupby("group").nunique().max() > 1:
        table.dialogue.note(
            f"Some years add up {number_of(sizes.min(), 'count')} and others {sizes.max():,}. "
            "If a missing one means that nobody counted, those totals are too low: add a Site "
            "column."
        )
    if "filled" in frame and merging == "highest":
        highest = frame.sort_values("count", na_position="first").drop_duplicates(keys, keep="last")
        merged[list(OF_FILLING)] = highest.set_index(keys)[list(OF_FILLING)]
    elif "filled" in frame:
        rows = groups["count"].count() if merging == "mean" else 1
        merged[list(OF_FILLING)] = groups[list(OF_FILLING)].sum(min_count=1).div(rows, axis=0)
    if actions := [key for key in WORK_NUMBERS if key in frame]:
        rows_with_work = (frame[actions] > 0).groupby([frame[key] for key in keys]).sum()
        add = merging == "sum" or rows_with_work.max().max() < 2
        if not add:
            text = "Some years have nests treated or birds removed in several rows. What are they?"
            options = {"sum": "Separate visits: add them", "highest": "The year's total, repeated"}
            add = table.dialogue.ask("repeated-actions", text, options) == "sum"
        merged[actions] = groups[actions].sum(min_count=1) if add else groups[actions].max()
    if "harvested" in frame and merging != "sum":
        add = (frame["harvested"] > 0).groupby([frame[key] for key in keys]).sum().max() < 2
        if not add:
            text = "Some years have birds harvested in several rows. What are they?"
            options = {"sum": "Parts of the season: add them", "highest": "Its total, repeated"}
            add = table.dialogue.ask("repeated-harvest", text, options) == "sum"
        shot = groups["harvested"]
        merged["harvested"] = shot.sum(min_count=1) if add else shot.max()
    if merging != "sum":
        merge_years(frame, merged, keys, table.dialogue)
    if "se" in frame and merging != "highest":
        root = (frame["se"] ** 2).groupby([frame[key] for key in keys]).sum(min_count=1) ** 0.5
        merged["se"] = root / (groups["se"].count() if merging == "mean" else 1)
    if (shares := [key for key in SHARES if key in frame]) and merging == "sum":
        merged[shares] = groups[shares].mean()
    return merged.reset_index()


def listed(years: list[int]) -> str:
    """Write up to twelve years as the end of a sentence."""
    return ", ".join(map(str, years[:12])) + ("…" if len(years) > 12 else ".")


def records(frame: pd.DataFrame, dialogue: Dialogue) -> list[dict[str, Any]]:
    """Turn a row for each year into a scenario's counts, and note the years that lack any."""
    yearly = frame.drop(columns="group").set_index("year").sort_index()
    first, last = int(yearly.index.min()), int(yearly.index.max())
    if last - first >= MAX_COUNTS:
        raise InputError(
            f"The years run from {first} to {last}; the limit is {MAX_COUNTS}. Check them."
        )
    if "count" not in yearly:
        dialogue.note("There are no counts, only work. It goes beside the counts so far.")
        yearly = yearly.dropna(how="all")
    elif yearly["count"].isna().all():
        raise InputError("No year has a count. Check the column, and that every group was counted.")
    else:
        _note_blanks(yearly, first, last, dialogue)
    return [
        {"year": int(year), **{str(key): float(f"{x:.12g}") for key, x in row.dropna().items()}}
        for year, row in zip(yearly.index, (row for _, row in yearly.iterrows()), strict=True)
    ]


def _note_blanks(yearly: pd.DataFrame, first: int, last: int, dialogue: Dialogue) -> None:
    if gaps := sorted(set(range(first, last + 1)) - set(yearly["count"].dropna().index)):
        dialogue.note(f"No count for {listed(gaps)}")
    for lever in (x for x in TAKING.values() if x.records):
        what, keys = (
            lever.records["count"].field.label.lower(),
            [x.key for x in lever.records.values()],
        )
        given = yearly.filter(keys).dropna(how="all").index
        if len(given) and (blank := sorted(set(range(first, last)) - set(given))):
            dialogue.note(
                f"No {what} are given for {listed(blank)} That is taken as none; if some were, "
                "give your best guess."
            )
