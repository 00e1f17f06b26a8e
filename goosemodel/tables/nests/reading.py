"""Read a nest log, and count each of its nests once."""

import hashlib
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.days import month_numbers
from goosemodel.grammar import plural
from goosemodel.scenario.history import MOST_NEST_MONTHS, MOST_SITES, LoggedNests, NestMonth
from goosemodel.scenario.nest_log import NestsAtSite, NestYear
from goosemodel.tables import columns, headings, values
from goosemodel.tables.cells import Grid
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.nests.actions import Done
from goosemodel.tables.nests.identity import first_of, nests_of
from goosemodel.tables.nests.roles import ACTION, EGGS_TREATED, VERBS, WANTED
from goosemodel.tables.nests.visits import read_visits
from goosemodel.tables.reading import Read
from goosemodel.tables.table import Table, read_table
from goosemodel.tables.wanted import tidy


@dataclass(frozen=True)
class NestsRead(Read):
    """A nest log as read."""

    years: tuple[NestYear, ...]
    months: tuple[NestMonth, ...]
    """The nests treated, in order of year, month and county."""
    parts: tuple[LoggedNests, ...]
    """The same nests, by year and site."""


def read_nests(grids: list[Grid], dialogue: Dialogue) -> NestsRead:
    """Read a row for each visit, and total the nests by year, and those treated by month."""
    layout = headings.find_layout(grids, WANTED, dialogue, turn=False)
    _take_numbers_as_eggs(layout, dialogue)
    table = read_table(layout, WANTED, dialogue)
    _note_other_work(table)
    rows = read_visits(table)
    rows["year"], rows["month"] = np.divmod(month_numbers(rows["day"].to_numpy(np.int64)), 12)
    visits = nests_of(table, rows)
    nests = _each_once(table, visits)
    nests["site"] = _site_names(table, visits)
    by_year = dict(list(nests.groupby("year")))
    table.skip(~rows.index.isin(visits.index), "no nest")
    years = [_year(x, by_year.get(x, nests[:0])) for x in np.unique(rows["year"]).tolist()]
    months, parts = _months(nests), _parts(table, visits, nests)
    parts += [LoggedNests(year=x.year, nests_found=0) for x in years if not x.nests_found]
    return NestsRead(table.used(WANTED), table.skipped, tuple(years), months, tuple(parts))


def _parts(table: Table, visits: pd.DataFrame, nests: pd.DataFrame) -> list[LoggedNests]:
    """Total the nests by year and site, each with a digest of its nests' labels and first days."""
    labels, places = columns.texts(table, "nest")
    marks = pd.Series(np.array(labels, object)[places[visits.index]], visits.index)
    marks = (marks + " " + visits["day"].astype(str)).groupby(visits["nest"]).first()
    parts = []
    for (year, site), own in (
        nests.fillna({"site": ""}).replace({"site": {"(blank)": ""}}).groupby(["year", "site"])
    ):
        digest = hashlib.sha256("\n".join(sorted(marks[own.index])).casefold().encode())
        part = LoggedNests(
            year=int(str(year)),
            site="".join(filter(str.isprintable, str(site))),
            nests_found=len(own),
            months=_months(own),
            digest=digest.hexdigest()[:12],
        )
        parts.append(part)
    return parts


def _take_numbers_as_eggs(layout: headings.Layout, dialogue: Dialogue) -> None:
    """Read a column such as "# oiled" as the eggs treated, if it has numbers over 1."""
    if any(map(EGGS_TREATED.fits, layout.headings)):
        return
    for at, heading in enumerate(layout.headings):
        cells = (row[at] for row in layout.grid.sample[layout.first_row :] if at < len(row))
        has_numbers = any(re.fullmatch(r"[2-9]|1\d", values.as_text(cell)) for cell in cells)
        if tidy(heading) in VERBS and has_numbers and heading not in dialogue.answers.values():
            dialogue.answers = {"eggs_treated-column": heading, **dialogue.answers}


def _note_other_work(table: Table) -> None:
    used = {column.heading for column in table.columns.values()}
    for heading in table.layout.headings:
        if heading not in used and (ACTION.fits(heading) or EGGS_TREATED.fits(heading)):
            table.dialogue.note(
                f"A treatment that only {quoted(heading)} shows is not counted. If there are any, "
                "put them all in one column."
            )


def _each_once(table: Table, visits: pd.DataFrame) -> pd.DataFrame:
    """Return a row a nest: ``year``, ``county``, and if treated the ``month`` (from 0) and eggs."""
    # A visit that does not count the eggs finds those of the visit before.
    latest = visits["eggs"].where(visits["eggs"] > 0).groupby(visits["nest"]).ffill()
    most = visits.groupby("nest")["eggs"].transform("max")
    visits = visits.assign(eggs=visits["eggs"].fillna(latest))
    is_empty = (visits["eggs"] == 0) | (visits["eggs"].isna() & (most == 0))
    is_empty &= (visits["eggs"] == 0) | (visits["done"] == Done.TAKEN)
    if "eggs_treated" in visits:
        is_empty &= ~(visits["eggs_treated"] > 0)
    worked = visits["done"] >= Done.TREATED
    treated = visits[worked & ~is_empty]

    nests = visits.groupby("nest")[["year", "county"]].first()
    nests["month"] = treated.groupby("nest")["month"].first()
    nests["eggs"] = _eggs_treated(table, treated)
    in_vain = visits[worked & ~visits["nest"].isin(treated["nest"])]
    _note(table, in_vain, "had no eggs when worked on", "Such a nest is found, but not treated.")
    uncounted = treated[treated["nest"].map(nests["eggs"]).isna()]
    outcome = "Such a nest is taken to have had eggs, and its year has no total of them."
    _note(table, uncounted, "had no number of eggs when treated", outcome)

    empty = visits[(most == 0) & ~visits["nest"].isin(treated["nest"])]
    if len(empty):
        options = {"count": "Count it as found", "skip": "Leave it out"}
        text = "Is a nest that never had eggs one of the nests found?"
        answer = table.dialogue.ask("empty-nests", text, options, "count")
        outcome = "counted as found" if answer == "count" else "left out"
        _note(table, empty, "never had eggs", f"Such a nest is {outcome}.")
        if answer == "skip":
            return nests.drop(empty["nest"].unique())
    return nests


def _eggs_treated(table: Table, treated: pd.DataFrame) -> pd.Series:
    """Count each nest's eggs once: the most that any one of its treatments found."""
    most = treated.groupby("nest")["eggs"].max()
    if "eggs_treated" not in treated:
        return most
    given = treated[treated["eggs_treated"] > 0]
    by_nest, again = given.groupby("nest")["eggs_treated"], given.duplicated("nest")
    if again.any():
        place = table.place("eggs_treated", first_of(again))
        text = f"{place} has eggs treated in a nest that had some treated before. Which are they?"
        options = {"all": "All treated that day, old and new", "new": "Only the new eggs"}
        answer = table.dialogue.ask("eggs-again", text, options)
        table.dialogue.note(f"Eggs treated on a later visit: {options[answer].lower()}.")
        if answer == "new":
            return by_nest.sum().combine_first(most)
    return by_nest.max().combine_first(most)


def _note(table: Table, visits: pd.DataFrame, what: str, outcome: str) -> None:
    if count := visits["nest"].nunique():
        place = table.place("nest", int(visits.index.min())).split()[-1]
        where = f"in {place}" if count == 1 else f"the first in {place}"
        table.dialogue.note(f"{count:,} {plural(count, 'nest')} {what} ({where}). {outcome}")


def _year(year: int, nests: pd.DataFrame) -> NestYear:
    eggs = nests.loc[nests["month"].notna(), "eggs"]
    by_site = nests.groupby("site")["month"].agg(["size", "count"])
    sites = tuple(NestsAtSite(str(x), int(a), int(b)) for x, a, b in by_site.itertuples())
    total = None if eggs.isna().any() else int(eggs.sum())
    return NestYear(year, len(nests), len(eggs), total, sites)


def _site_names(table: Table, visits: pd.DataFrame) -> pd.Series | None:
    """Return each nest's site as it is first spelt, unless there are none or too many."""
    if "site" not in table.columns or visits["site"].nunique() > MOST_SITES:
        return None
    names, places = columns.texts(table, "site")
    spelt = pd.Series(np.array(names, object)[places[visits.index]], visits.index)
    return spelt.groupby(visits["site"]).transform("first").groupby(visits["nest"]).first()


def _months(nests: pd.DataFrame) -> tuple[NestMonth, ...]:
    counties = nests["county"].where(nests["county"].notna(), "")
    sizes = nests.assign(county=counties).groupby(["year", "month", "county"]).size()
    if len(sizes) > MOST_NEST_MONTHS:
        raise InputError(
            f"The table by month and county would have {len(sizes):,} rows; the limit is "
            f"{MOST_NEST_MONTHS:,}. Check the column of counties, or give fewer years."
        )
    return tuple(
        NestMonth(year=int(year), month=int(month) + 1, county=county, nests=int(count))
        for (year, month, county), count in zip(sizes.index, sizes, strict=True)
    )
