"""Merge the rows of a table of counts into one for each year."""

from typing import Any

import numpy as np
import pandas as pd

from goosemodel.errors import InputError
from goosemodel.scenario.history import MAX_COUNTS
from goosemodel.tables import columns
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.table import Table

ACTIONS = ("nests_treated", "eggs", "removed")
_REPEATS = {"mean": "Average them", "highest": "Take the highest", "sum": "Add them up"}


def by_year(table: Table, frame: pd.DataFrame, summed: list[str]) -> list[dict[str, Any]]:
    """Return one record for each year, in order, with the keys of a scenario's counts.

    ``frame`` has the table's figures, row for row. ``summed`` names the columns whose groups are
    added up.
    """
    frame["group"] = 0
    for key in summed:
        frame["group"] = frame.groupby(["group", columns.texts(table, key)[1]]).ngroup()
    _refuse_subtotals(table, frame, summed)
    yearly = _summed(_one_a_year(table, frame), table.dialogue)
    return _rows(yearly, table.dialogue)


def _refuse_subtotals(table: Table, frame: pd.DataFrame, summed: list[str]) -> None:
    """Refuse a site that is the sum of the others in every year, as it would count birds twice."""
    years = frame.groupby("year")["count"]
    half = (2 * frame["count"] - years.transform("sum")).abs() < 1e-9 * frame["count"]
    half &= years.transform("count") > 2
    always = half.groupby(frame["group"]).transform("all") & (half.sum() > 1)
    if summed and always.any():
        message = "This one is the sum of the others in every year. Pick it alone, or remove it."
        raise table.refuse(summed[-1], int(always.to_numpy().argmax()), message)


def _one_a_year(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Merge each group's rows of the same year, in the way that the user chooses."""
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
    merging = table.dialogue.ask("repeats", text, _REPEATS)
    table.dialogue.note(f"Counts of the same year: {_REPEATS[merging].lower()}.")
    groups = frame.groupby(keys)
    if merging == "sum":
        merged = groups.sum(min_count=1)
    else:
        merged = groups.agg("mean" if merging == "mean" else "max")
    if actions := [key for key in ACTIONS if key in frame]:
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
    if "se" in frame and merging != "highest":
        root = (frame["se"] ** 2).groupby([frame[key] for key in keys]).sum(min_count=1) ** 0.5
        merged["se"] = root / (groups["se"].count() if merging == "mean" else 1)
    if "harvest_rate" in frame and merging == "sum":
        merged["harvest_rate"] = groups["harvest_rate"].mean()
    return merged.reset_index()


def _summed(frame: pd.DataFrame, dialogue: Dialogue) -> pd.DataFrame:
    """Add up the sites. A year's count is a total only if every site was counted in it."""
    sites, years = frame["group"].nunique(), frame.groupby("year")
    if sites == 1:
        return frame.drop(columns="group").set_index("year").sort_index()
    total = years.sum(min_count=1).drop(columns="group")
    if "se" in frame:
        total["se"] = (frame["se"] ** 2).groupby(frame["year"]).sum(min_count=sites) ** 0.5
    if "harvest_rate" in frame:
        total["harvest_rate"] = years["harvest_rate"].mean()
    if "harvested" in frame:
        given = years["harvested"].count()
        if short := given.index[(given > 0) & (given < sites)].tolist():
            dialogue.note(
                f"Some groups give no birds harvested for {_listed(short)} That is taken as none."
            )
    counted = years["count"].count()
    need_every_site = [key for key in ("count", "goslings", "se") if key in total]
    total.loc[counted < sites, need_every_site] = np.nan
    dialogue.note(
        f"The figures of {sites:,} groups are added together; harvest rates are averaged."
    )
    if partial := [str(year) for year, n in counted.items() if 0 < n < sites]:
        dialogue.note(f"No total for {', '.join(partial)}: not every group was counted.")
    return total


def _listed(years: list[int]) -> str:
    return ", ".join(map(str, years[:12])) + ("…" if len(years) > 12 else ".")


def _rows(yearly: pd.DataFrame, dialogue: Dialogue) -> list[dict[str, Any]]:
    """Turn the yearly figures into records, and note the years that lack any."""
    first, last = int(yearly.index.min()), int(yearly.index.max())
    if last - first >= MAX_COUNTS:
        raise InputError(
            f"The years run from {first} to {last}; the limit is {MAX_COUNTS}. Check them."
        )
    if yearly["count"].isna().all():
        raise InputError("No year has a count. Check the column, and that every group was counted.")
    if gaps := sorted(set(range(first, last + 1)) - set(yearly["count"].dropna().index)):
        dialogue.note(f"No count for {_listed(gaps)}")
    for what, keys in (("nests treated", ACTIONS[:2]), ("birds removed", ACTIONS[2:])):
        given = yearly.filter(keys).dropna(how="all").index
        if len(given) and (blank := sorted(set(range(first, last)) - set(given))):
            dialogue.note(
                f"No {what} are given for {_listed(blank)} That is taken as none; if some were, "
                "give your best guess."
            )
    return [
        {"year": int(year), **{str(key): float(f"{x:.12g}") for key, x in row.dropna().items()}}
        for year, row in zip(yearly.index, (row for _, row in yearly.iterrows()), strict=True)
    ]
