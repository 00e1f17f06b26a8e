"""Add up the sites, year by year, and fill in those that were not counted."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from goosemodel.errors import InputError
from goosemodel.estimation.site_totals import MOST_CELLS
from goosemodel.scenario.history import FOR_THE_RECORD, WORK_NUMBERS, WORK_SHARES, BySite
from goosemodel.tables.counts import gaps, subtotals
from goosemodel.tables.counts.groups import Grouping
from goosemodel.tables.counts.years import listed
from goosemodel.tables.dialogue import Dialogue

WORK = (*WORK_NUMBERS, "harvested", *FOR_THE_RECORD)


@dataclass(frozen=True)
class Sites:
    """The sites behind a table's totals."""

    counts: BySite = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    """Those whose birds other sites include."""


def add_up_groups(
    frame: pd.DataFrame, names: list[str], grouping: Grouping, dialogue: Dialogue
) -> tuple[pd.DataFrame, Sites]:
    """Turn a row for each group and year into one for each year. Also return each site's counts."""
    if len(names) * frame["year"].nunique() > MOST_CELLS:
        raise InputError(
            f"{len(names):,} sites are too many for so many years: the limit is {MOST_CELLS:,} "
            "counts and gaps in all. Check which column has the site."
        )
    frame, left_out = _without_subtotals(frame, names, dialogue)
    panel = frame.pivot(index="group", columns="year", values="count").dropna(how="all")
    panel.index = pd.Index([names[at] for at in panel.index])
    default = "skip" if "species" in grouping.summed else "estimate"
    panel, filling = gaps.filled(
        panel, dialogue, None if grouping.guessed else default, grouping.guessed
    )

    years, groups = frame.groupby("year"), frame["group"].nunique()
    total = years.sum(min_count=1)
    counted = frame[frame["count"].notna()]
    # What only some of the counted sites give describes no total.
    if "se" in frame:
        variances = (counted["se"] ** 2).groupby(counted["year"])
        total["se"] = variances.sum().where(variances.count() == variances.size()) ** 0.5
    if "goslings" in frame:
        goslings = counted.groupby("year")["goslings"]
        total["goslings"] = goslings.sum().where(goslings.count() == goslings.size())
    _average_shares(frame, total)
    if "harvested" in frame:
        given = years["harvested"].count()
        if short := given.index[(given > 0) & (given < groups)].tolist():
            dialogue.note(
                f"Some groups give no birds harvested for {listed(short)} That is taken as none."
            )
    gaps.complete(total, panel, filling)
    if "goslings" in total:
        seen = total["count"] - total.get("filled", pd.Series(0, total.index)).fillna(0)
        total["goslings"] *= (total["count"] / seen).where(seen > 0, 1)
    total.loc[total["count"].isna(), total.columns.intersection(["se", "goslings"])] = np.nan
    averaged = "; harvest rates are averaged" if "harvest_rate" in frame else ""
    dialogue.note(f"The figures of {groups:,} groups are added together{averaged}.")
    are_sites = not {"species", "survey"} & set(grouping.summed)
    return total.reset_index(), Sites(_by_site(panel), left_out) if are_sites else Sites()


def add_up_work(frame: pd.DataFrame, dialogue: Dialogue) -> pd.DataFrame:
    """Turn a row for each group and year into one for each year, in a table with no counts."""
    years = frame.groupby("year")
    total = years.sum(min_count=1)
    _average_shares(frame, total)
    if (groups := frame["group"].nunique()) > 1:
        dialogue.note(added_together(groups))
    return total.reset_index()


def _average_shares(frame: pd.DataFrame, total: pd.DataFrame) -> None:
    """Average the groups' shares into ``total``.

    Work is weighed by each group's usual count, and a blank beside another group's work is none.
    """
    year, weights = frame["year"], pd.Series(1.0, frame.index)
    if "harvest_rate" in frame:
        total["harvest_rate"] = frame["harvest_rate"].groupby(year).mean()
    if "count" in frame:
        weights = frame.groupby("group")["count"].transform("mean").fillna(0) + 1e-9
    for key in frame.columns.intersection(list(WORK_SHARES)):
        weighed = (frame[key] * weights).groupby(year).sum(min_count=1)
        total[key] = (weighed / weights.groupby(year).sum()).round(4)


def added_together(groups: int) -> str:
    """Return the note on a table whose groups of rows were added up."""
    return f"The figures of {groups:,} groups are added together."


def add_up_columns(frame: pd.DataFrame, sites: pd.DataFrame, dialogue: Dialogue) -> Sites:
    """Give each row of ``frame`` the total of ``sites``, which has a column for each site."""
    panel = sites.T.set_axis(frame["year"], axis=1)
    found = subtotals.to_leave_out(panel.to_numpy(), list(panel.index), dialogue)
    left_out = tuple(panel.index[at] for at in found)
    panel, filling = gaps.filled(panel.drop(list(left_out)).dropna(how="all"), dialogue, "estimate")
    gaps.complete(frame, panel, filling)
    # A site's counts of one year are merged as the totals will be.
    years, merging = panel.T.groupby(level=0), dialogue.answers.get("repeats", "sum").lower()
    merged = years.sum(min_count=1) if merging == "sum" else years.mean()
    return Sites(_by_site((years.max() if merging == "highest" else merged).T), left_out)


def of_one_site(frame: pd.DataFrame, name: str | None) -> Sites:
    """Return the counts under the site's name, if the table gives it one."""
    if name is None:
        return Sites()
    return Sites(_by_site(frame.set_index("year")[["count"]].T.set_axis([name])))


def _by_site(panel: pd.DataFrame) -> BySite:
    years = list(map(int, panel.columns))
    return {
        str(name): {year: x for year, x in zip(years, row, strict=True) if not math.isnan(x)}
        for name, row in zip(panel.index, panel.to_numpy().tolist(), strict=True)
    }


def _without_subtotals(
    frame: pd.DataFrame, names: list[str], dialogue: Dialogue
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Drop the figures of sites that others include, except for work that only they record.

    Also returns their names.
    """
    counts = frame.pivot(index="group", columns="year", values="count").to_numpy()
    left_out = subtotals.to_leave_out(counts, names, dialogue)
    kept = frame.copy()
    for site, others in left_out.items():
        included = frame[frame["group"].isin(others)]
        own_work = [key for key in WORK if key in frame and included[key].isna().all()]
        doubled = frame.columns.difference(["group", "year", *own_work])
        kept.loc[frame["group"] == site, doubled] = np.nan
    has_figures = kept.drop(columns=["group", "year"]).notna().any(axis=1)
    kept = kept[kept["group"].isin(kept["group"][has_figures]) | ~kept["group"].isin(left_out)]
    return kept, tuple(names[at] for at in left_out)
