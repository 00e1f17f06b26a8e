"""Yearly counts of geese, with the management that went with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from goosemodel.errors import InputError, quoted
from goosemodel.tables import columns, headings, values
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.grids import Grid
from goosemodel.tables.headings import Layout, Wanted
from goosemodel.tables.reading import Read
from goosemodel.tables.table import Table, read_table

MAX_YEARS = 200
ALL = "all"


def _wanted(key: str, label: str, names: str, *, required: bool = False) -> Wanted:
    return Wanted(key, label, tuple(names.split(",")), required)


WANTED = (
    _wanted(
        "year",
        "year",
        "year,yr,years,date,season,survey year,count year,survey date,count date,annee,jahr,ano",
        required=True,
    ),
    _wanted(
        "count",
        "count",
        "count,counts,geese,goose count,geese counted,total,total geese,total count,population,"
        "population size,population estimate,pop,birds,total birds,birds counted,n,number,estimate,"
        "abundance,flock,flock size,spring count,summer count,june count,index,canada geese",
    ),
    _wanted("adults", "adults", "adults,adult,adult geese,adult count,adults counted,ahy"),
    _wanted("goslings", "goslings", "goslings,gosling,young,juveniles,gosling count,hy"),
    _wanted(
        "se",
        "standard error",
        "se,standard error,std error,std err,stderr,count se,se count,total se,se total,adults se,"
        "estimate se,population se",
    ),
    _wanted(
        "nests_treated",
        "nests treated",
        "nests treated,treated nests,nests oiled,oiled nests,nests addled,nests destroyed,"
        "nests removed,nest treatment,nests",
    ),
    _wanted(
        "eggs",
        "eggs treated",
        "eggs,eggs treated,eggs oiled,eggs addled,eggs destroyed,eggs removed,oiled eggs",
    ),
    _wanted(
        "removed",
        "birds removed",
        "removed,birds removed,geese removed,removals,removal,cull,culled,birds culled,"
        "geese culled,killed,birds killed,euthanized,euthanised,round up,roundup",
    ),
    _wanted(
        "harvest_rate",
        "harvest rate",
        "harvest rate,adult harvest rate,harvest percent,harvest pct,harvest rate percent,"
        "hunting rate,adult harvest",
    ),
    _wanted("survey", "survey", "survey,survey name,program,programme"),
    _wanted("species", "species", "species,sp,spp,species code,taxon"),
    _wanted(
        "site", "site", "site,site name,location,park,pond,lake,place,area,region,town,stratum"
    ),
)
_GROUPS = ("survey", "species", "site")
_FIGURES = ("count", "adults", "goslings", "se", "nests_treated", "eggs", "removed", "harvest_rate")
_ACTIONS = ("nests_treated", "eggs", "removed")
_REPEATS = {"mean": "Average them", "highest": "Take the highest", "sum": "Add them up"}


@dataclass(frozen=True)
class CountsRead(Read):
    rows: list[dict[str, float]]
    """A row a year, with the keys that a scenario's ``counts`` takes."""
    adults_only: bool
    """Whether the file itself shows that the counts leave out goslings."""


def read_counts(found: list[Grid], dialogue: Dialogue) -> CountsRead:
    layout = headings.find_layout(found, WANTED, dialogue)
    table = read_table(layout, _wanted_in(layout, dialogue), dialogue)
    if not {"count", "adults"} & set(table.columns):
        raise InputError("No column is chosen for the count or the adults. Choose one.")
    used = {x.label: table.columns[x.key].heading for x in WANTED if x.key in table.columns}
    if spare := [quoted(x) for x in layout.headings if x not in used.values()]:
        dialogue.note(f"Not used: {', '.join(spare[:8])}{' and others' * (len(spare) > 8)}.")

    table.tidy_up("year", columns.is_year, _FIGURES)
    # One species may be in only one survey, so what has been answered is applied first.
    groups = sorted(_GROUPS, key=lambda key: key not in dialogue.answers)
    summed = [key for key in groups if key in table.columns and _pick(table, key)]
    if "adults" in table.columns and "count" in table.columns:
        dialogue.note("The adults are used as the count.")
        table.columns.pop("count")
        if table.columns.pop("se", None):
            dialogue.note("The standard errors are left out: they may belong to the total.")
    _skip_bare_total(table)
    frame = pd.DataFrame(columns.numbers(table, _FIGURES, shares=["harvest_rate"]))
    frame["year"] = columns.years(table, "year")
    adults_only = _adults(table, frame)

    frame["group"] = 0
    for key in summed:
        frame["group"] = frame.groupby(["group", columns.texts(table, key)[1]]).ngroup()
    yearly = _summed(_one_a_year(table, frame), dialogue)
    return CountsRead(used, table.skipped, _rows(yearly, dialogue), adults_only)


def _wanted_in(layout: Layout, dialogue: Dialogue) -> Sequence[Wanted]:
    """The count is required unless there are adults, and two bare columns explain themselves."""
    rows = [row for row in layout.grid.sample[layout.first_row :] if len(row) == 2]
    if not layout.has_headings and len(layout.headings) == 2:
        dated = [all(columns.is_year(row[side]) for row in rows) for side in (0, 1)]
        if dated == [True, False]:
            dialogue.note(
                "There are no headings. The first column is years, and the second counts."
            )
            guess = dict(zip(("year-column", "count-column"), layout.headings, strict=True))
            dialogue.answers = guess | dict(dialogue.answers)
    year, count, adults, *rest = WANTED
    told = dialogue.answers.get("adults-column")
    has_adults = told != headings.NONE and (told or any(map(adults.fits, layout.headings)))
    return [year, Wanted(count.key, count.label, count.names, not has_adults), adults, *rest]


def _pick(table: Table, key: str) -> bool:
    """Keep one site or species, or all. Returns whether several are left to add up."""
    names, places = columns.texts(table, key)
    if len(names) < 2:
        return False
    heading = quoted(table.columns[key].heading)
    options = {ALL: "All, added together", **{name: name for name in names[:500]}}
    answer = table.dialogue.ask(
        key, f"The column {heading} has {len(names):,} names. Which one?", options
    )
    if answer == ALL:
        return True
    table.skip(places != names.index(answer), f"another {key} than {quoted(answer)}")
    return False


def _skip_bare_total(table: Table) -> None:
    """A last row with no year, whose count is the sum of the others."""
    undated = table.columns["year"].where(values.is_missing)
    if undated[-1] and undated.sum() == 1 and len(undated) > 2:
        (counts,) = columns.numbers(table, ["count", "adults"]).values()
        if np.isclose(counts[-1], np.nansum(counts[:-1])):
            table.skip(undated, "a total or an average")


def _adults(table: Table, frame: pd.DataFrame) -> bool:
    if "adults" in frame:
        frame["count"] = frame.pop("adults")
        return True
    if "goslings" not in frame:
        return False
    heading = quoted(table.columns["count"].heading)
    options = {"no": "No, it is adults only", "yes": "Yes, subtract them"}
    if (
        table.dialogue.ask("includes-goslings", f"Does {heading} include the goslings?", options)
        == "yes"
    ):
        if (wrong := (frame["goslings"] > frame["count"]).to_numpy()).any():
            message = "There are more goslings than geese in all. Check both."
            raise table.refuse("goslings", int(wrong.argmax()), message)
        if (frame["count"].notna() & frame["goslings"].isna()).any():
            table.dialogue.note("A year with no goslings given has no count of adults.")
        frame["count"] -= frame["goslings"]
    return True


def _one_a_year(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    keys = ["group", "year"]
    again = frame.duplicated(keys).to_numpy()
    if not again.any():
        return frame
    second = int(again.argmax())
    first = int((frame[keys] == frame[keys].iloc[second]).all(axis=1).to_numpy().argmax())
    text = (
        f"{table.place('year', first)} and {table.place('year', second).split()[-1]} are both "
        f"{frame['year'].iloc[second]}. What should be done with rows for the same year?"
    )
    how = table.dialogue.ask("repeats", text, _REPEATS)
    table.dialogue.note(f"Rows for the same year: {_REPEATS[how].lower()}, in every column.")
    groups = frame.groupby(keys)
    merged = (
        groups.sum(min_count=1) if how == "sum" else groups.agg("mean" if how == "mean" else "max")
    )
    if "se" in frame and how != "highest":
        root = (frame["se"] ** 2).groupby([frame[key] for key in keys]).sum(min_count=1) ** 0.5
        merged["se"] = root / (groups["se"].count() if how == "mean" else 1)
    if "harvest_rate" in frame and how == "sum":
        merged["harvest_rate"] = groups["harvest_rate"].mean()
    return merged.reset_index()


def _summed(frame: pd.DataFrame, dialogue: Dialogue) -> pd.DataFrame:
    """A year's count is a total only if every site was counted in it."""
    sites, by_year = frame["group"].nunique(), frame.groupby("year")
    if sites == 1:
        return frame.drop(columns="group").set_index("year").sort_index()
    total = by_year.sum(min_count=1).drop(columns="group")
    if "se" in frame:
        total["se"] = (frame["se"] ** 2).groupby(frame["year"]).sum(min_count=sites) ** 0.5
    if "harvest_rate" in frame:
        total["harvest_rate"] = by_year["harvest_rate"].mean()
    counted = by_year["count"].count()
    total.loc[counted < sites, [key for key in ("count", "goslings", "se") if key in total]] = (
        np.nan
    )
    dialogue.note(
        f"The figures of {sites:,} groups are added together; harvest rates are averaged."
    )
    if partial := [str(year) for year, found in counted.items() if 0 < found < sites]:
        dialogue.note(f"No total for {', '.join(partial)}: not every group was counted.")
    return total


def _rows(yearly: pd.DataFrame, dialogue: Dialogue) -> list[dict[str, Any]]:
    first, last = int(yearly.index.min()), int(yearly.index.max())
    if last - first >= MAX_YEARS:
        raise InputError(
            f"The years run from {first} to {last}; the limit is {MAX_YEARS}. Check them."
        )
    if yearly["count"].isna().all():
        raise InputError("No year has a count. Check the column, and that every group was counted.")
    if gaps := sorted(set(range(first, last + 1)) - set(yearly["count"].dropna().index)):
        dialogue.note(
            f"No count for {', '.join(map(str, gaps[:12]))}{'…' if len(gaps) > 12 else '.'}"
        )
    if any(key in yearly and (gaps or yearly[key].isna().any()) for key in _ACTIONS):
        dialogue.note("Where nests, eggs or birds removed are not given, there were none.")
    return [
        {"year": int(year), **{str(key): float(f"{x:.12g}") for key, x in row.dropna().items()}}
        for year, row in zip(yearly.index, (row for _, row in yearly.iterrows()), strict=True)
    ]
