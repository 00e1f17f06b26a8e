"""Read a table of counts as one record for each year."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from goosemodel.errors import InputError, quoted
from goosemodel.grammar import first_few
from goosemodel.scenario.history import FOR_THE_RECORD, SHARES, WORK_NUMBERS, WORK_SHARES
from goosemodel.tables import blocks, columns, headings, spellings, values
from goosemodel.tables.cells import Cell, Grid
from goosemodel.tables.counts import across, groups, totals, years
from goosemodel.tables.counts.for_the_record import RECORDED, recorded_figures, with_recorded
from goosemodel.tables.counts.groups import Grouping
from goosemodel.tables.counts.harvest import with_harvest
from goosemodel.tables.counts.roles import BY_KEY, EVERY, WANTED, find_roles
from goosemodel.tables.counts.totals import Sites
from goosemodel.tables.dialogue import Dialogue
from goosemodel.tables.nests.roles import refuse_as_counts
from goosemodel.tables.reading import Read
from goosemodel.tables.table import Table, note_unused, table_of

_REMOVED_BY_AGE = ("adults_removed", "goslings_removed")
_BY_AGE = (*_REMOVED_BY_AGE, "adults_relocated")
_FIGURES = ("count", "adults", "goslings", "se", *WORK_NUMBERS, *_BY_AGE, *SHARES, "harvested")
_WORK = (*totals.WORK, *_BY_AGE, *SHARES)

_PRESENT = frozenset(("cw", "x", "p", "+", "present"))
"""What bird counts write for a species that was seen, but not counted on the day."""
RowsBySite = dict[str, list[dict[str, float]]]

MOST_SITES = 100
"""A table with more has only its totals and ``Sites``, which are much quicker to make."""


@dataclass(frozen=True)
class CountsRead(Read):
    """A table of counts as read."""

    rows: list[dict[str, float]]
    """A row a year, with the keys that a scenario's ``counts`` takes."""
    adults_only: bool
    """Whether the file itself shows that the counts leave out goslings."""
    sites: totals.Sites
    gaps: str | None
    """What the user said that a gap in a site's counts means."""
    by_site: dict[str, list[dict[str, float]]]
    """Each site's own rows, in order of year and with no gap estimated. It is empty if the table
    has no sites, or over 100."""

    @property
    def has_counts(self) -> bool:
        """Whether any year has a count. A table of work alone can only be added to other counts."""
        return any("count" in row for row in self.rows)


def read_counts(grids: list[Grid], dialogue: Dialogue) -> CountsRead:
    """Read yearly counts and management, for one site or species or for the sum of several."""
    grid = blocks.find_block(grids, WANTED, dialogue)
    across.refuse_further_years(grid)
    turn = not across.rows_are_groups(grid, dialogue)
    layout = headings.lay_out(grid, WANTED, dialogue, turn=turn)
    refuse_as_counts(layout, [BY_KEY["count"], BY_KEY["adults"]], dialogue)
    stacked = across.stacked(layout, dialogue)
    layout = stacked or layout
    chosen, site_columns = find_roles(layout, dialogue)
    # A site's heading may be any word, so its key is one that no other column can have.
    sites = {f"site {at}": at for at in site_columns.values()}
    chosen = with_recorded(layout, with_harvest(layout, chosen | sites, dialogue), dialogue)
    table = table_of(layout, chosen, dialogue)
    for key in table.columns.keys() & {"adults", "goslings"}:
        if "count" in table.columns and table.columns[key].where(values.is_missing).all():
            del table.columns[key]
    if not sites and not {"count", "adults", *_WORK} & set(table.columns):
        raise InputError("No column is chosen for the count or the adults. Choose one.")

    # In a file, money with no year and no other figure beside it is a total.
    spare = () if grid.typed else FOR_THE_RECORD
    figures = [key for key in (*_FIGURES, *FOR_THE_RECORD, *sites) if key not in spare]
    needed = [key for key in table.columns if key not in spare]
    table.tidy_up("year", values.is_year, figures, needed, lambda: groups.lone_totals(table))
    grouping = groups.find_groups(table, rows_are_sites=stacked is not None)
    used = table.used((*EVERY, groups.PART))
    note_unused(layout, [x.index for x in table.columns.values()], dialogue)

    frame = _figures(table, [*sites])
    unread = [each.label for each in RECORDED if each.key not in frame]
    used = {x: y for x, y in used.items() if x not in unread}
    only_work = not sites and _is_only_work(table, frame)
    if only_work:
        frame = frame.filter(["year", *_WORK]).assign(count=np.nan)
    if sites:
        site_counts = frame[[*sites]].set_axis([*site_columns], axis=1)
        frame = frame.drop(columns=[*sites])
        own = totals.add_up_columns(frame, site_counts, dialogue)
    adults_only = _adults(table, frame)
    _add_up_removals(frame, dialogue)
    _add_up_relocations(table, frame)
    codes, names = groups.numbered(table, grouping.summed)
    if grouping.summed == ["site"] and not grouping.guessed:
        codes, names = spellings.joined(codes, names, frame["year"], dialogue)
    frame["group"] = codes
    frame = by_group = years.one_a_year(table, frame)
    if only_work:
        frame, own = totals.add_up_work(frame.drop(columns="count"), dialogue), totals.Sites()
    elif len(names) > 1:
        frame, own = totals.add_up_groups(frame, names, grouping, dialogue)
    elif not sites:
        own = totals.of_one_site(frame, grouping.only_site)
    gaps = dialogue.asked["gaps"].answer if "gaps" in dialogue.asked else None
    rows = years.records(frame, dialogue)
    if not sites:
        own_rows = of_rows(by_group, site_names(table, grouping, names), own)
    elif (asked := dialogue.asked.get("includes-goslings")) and asked.answer == "yes":
        # The goslings of all the sites together cannot be taken from each one's count.
        own_rows = {}
    else:
        own_rows = of_columns(own)
    return CountsRead(used, table.skipped, rows, adults_only, own, gaps, own_rows)


def _is_only_work(table: Table, frame: pd.DataFrame) -> bool:
    """Say whether the table has work or money, and no count. What is typed replaces all counts."""
    counts = frame.filter(["count", "adults"])
    has_work = frame.filter(_WORK).notna().any(axis=None)
    if counts.columns.empty and not has_work:
        raise InputError("No year has a count, or any work. Add them, or choose their columns.")
    return bool(has_work and counts.isna().all(axis=None) and not table.layout.grid.typed)


def _figures(table: Table, sites: list[str]) -> pd.DataFrame:
    """Read the year and every column of figures, row for row."""
    dialogue = table.dialogue
    if "adults" in table.columns and "count" in table.columns:
        dialogue.note("The adults are used as the count.")
        table.columns.pop("count")
        if table.columns.pop("se", None):
            dialogue.note("The standard errors are left out: they may belong to the total.")
    counted = sites or [key for key in ("count", "adults") if key in table.columns]
    for key in counted:
        _settle_words(table, key)
    if counted:
        _skip_bare_total(table, counted[0])
    birds = [*counted, "goslings", *WORK_NUMBERS, *_BY_AGE, "harvested"]
    shares = dict.fromkeys(WORK_SHARES, 1.0) | {"harvest_rate": 0.5}
    read = columns.numbers(table, [*_FIGURES, *sites], shares=shares, birds=birds)
    return pd.DataFrame(read | recorded_figures(table) | {"year": columns.years(table, "year")})


def _settle_words(table: Table, key: str) -> None:
    """Deal with words in place of a count: "none", and the marks for seen but not counted."""
    column = table.columns[key]
    if (vague := column.where(lambda x: values.as_text(x).lower() == "none")).any():
        message = '"None" may be no geese or no count. Write 0, or leave it empty.'
        raise table.refuse(key, int(vague.argmax()), message)

    def is_mark(cell: Cell) -> bool:
        return values.as_text(cell).lower() in _PRESENT

    if marks := [quoted(values.as_text(cell)) for _, cell in column.used() if is_mark(cell)]:
        options = {"gap": "No count that year", "zero": "A count of 0"}
        text = f"{first_few(marks, 3)} means seen, but not counted. What does it stand for?"
        answer = table.dialogue.ask("uncounted", text, options, "gap")
        table.dialogue.note(f"{marks[0]}, for seen but not counted, is {options[answer].lower()}.")
        meant = None if answer == "gap" else 0.0
        column.cells = [meant if is_mark(cell) else cell for cell in column.cells]


def _skip_bare_total(table: Table, key: str) -> None:
    """Skip a last row that has no year, if its count is the sum of the others."""
    undated = table.columns["year"].where(values.is_missing)
    if undated[-1] and undated.sum() == 1 and len(undated) > 2:
        counts = columns.numbers(table, [key])[key]
        if np.isclose(counts[-1], np.nansum(counts[:-1])):
            table.skip(undated, "a total or an average")


def _adults(table: Table, frame: pd.DataFrame) -> bool:
    """Make the count one of adults where the table allows. Returns whether it is one."""
    if "adults" in frame:
        frame["count"] = frame.pop("adults")
        return True
    if "goslings" not in frame:
        return False
    column = table.columns.get("count")
    heading = quoted(column.heading) if column else "the sum of the sites"
    options = {"no": "No, it is adults only", "yes": "Yes, subtract them"}
    text = f"Does {heading} include the goslings?"
    if table.dialogue.ask("includes-goslings", text, options) == "yes":
        if (wrong := (frame["goslings"] > frame["count"]).to_numpy()).any():
            message = "There are more goslings than geese in all. Check both."
            raise table.refuse("goslings", int(wrong.argmax()), message)
        if (frame["count"].notna() & frame["goslings"].isna()).any():
            table.dialogue.note("A year with no goslings given has no count of adults.")
        frame["count"] -= frame["goslings"]
    return True


def _add_up_removals(frame: pd.DataFrame, dialogue: Dialogue) -> None:
    if parts := [frame.pop(key) for key in _REMOVED_BY_AGE if key in frame]:
        together = pd.concat(parts, axis=1).sum(axis=1, min_count=1)
        frame["removed"] = frame["removed"].fillna(together) if "removed" in frame else together
        dialogue.note("Adults and goslings removed are added up, where no total is given.")


def _add_up_relocations(table: Table, frame: pd.DataFrame) -> None:
    """Leave the birds relocated in all, and how many of them were goslings where that is known."""
    if frame.filter(["adults_relocated", "goslings_relocated"]).columns.empty:
        return
    total, adults, goslings = (
        frame.pop(key) if key in frame else pd.Series(np.nan, frame.index)
        for key in ("relocated", "adults_relocated", "goslings_relocated")
    )
    by_age = adults.add(goslings, fill_value=0)
    if (wrong := (by_age > total).to_numpy()).any():
        message = "This is fewer than the adults and goslings relocated. Give them all together."
        raise table.refuse("relocated", int(wrong.argmax()), message)
    frame["relocated"] = total.fillna(by_age)
    frame["goslings_relocated"] = goslings.fillna(frame["relocated"] - adults)


def site_names(table: Table, grouping: Grouping, names: list[str]) -> list[str]:
    """Return the names of the table's groups if they are sites, or that of its only site."""
    if grouping.summed:
        return [] if {"species", "survey"} & set(grouping.summed) else names
    if "site" not in table.columns:
        return []
    return [name for name in columns.texts(table, "site", blank="")[0] if name]


def of_rows(frame: pd.DataFrame, names: list[str], sites: Sites) -> RowsBySite:
    """Split ``frame``, with a row for each group and year, among the sites that the totals use."""
    if not 0 < len(names) <= MOST_SITES + len(sites.left_out):
        return {}
    figures: dict[str, dict[int, dict[str, float]]] = {name: {} for name in names}
    for row in frame.to_dict("records"):
        name, year = names[int(row.pop("group"))], int(row.pop("year"))
        figures[name][year] = {str(key): x for key, x in row.items() if not math.isnan(x)}
    for name in names:
        is_counted = any("count" in row for row in figures[name].values())
        if name in sites.left_out or (is_counted and sites.counts and name not in sites.counts):
            del figures[name]
    # These have the zeros, where a gap means no geese.
    for name in figures.keys() & sites.counts.keys():
        for year, count in sites.counts[name].items():
            figures[name][year] = {"count": count} | figures[name].get(year, {})
    return _in_order(figures)


def of_columns(sites: Sites) -> RowsBySite:
    """Give the counts of sites that each have a column. Any other column belongs to no one site."""
    if len(sites.counts) > MOST_SITES:
        return {}
    return _in_order(
        {
            name: {year: {"count": x} for year, x in own.items()}
            for name, own in sites.counts.items()
        }
    )


def _in_order(figures: dict[str, dict[int, dict[str, float]]]) -> RowsBySite:
    by_site = {
        name: [
            {"year": year, **{key: float(f"{x:.12g}") for key, x in own[year].items()}}
            for year in sorted(own)
            if own[year]
        ]
        for name, own in figures.items()
    }
    return {name: rows for name, rows in by_site.items() if rows}
