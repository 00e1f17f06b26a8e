"""Read whichever of two tables describes linked sites: a row a site, or yearly counts by site."""

from collections import Counter
from collections.abc import Mapping
from itertools import islice

from goosemodel.errors import InputError
from goosemodel.tables import blocks, headings, shapes, values
from goosemodel.tables.cells import Cell, Grid, Row, any_in
from goosemodel.tables.counts import CountsRead, read_counts
from goosemodel.tables.counts.roles import BY_KEY
from goosemodel.tables.counts.totals import added_together
from goosemodel.tables.dialogue import Dialogue, Unanswered
from goosemodel.tables.headings import Layout
from goosemodel.tables.sites.reading import SitesRead, read_sites
from goosemodel.tables.sites.roles import SETTINGS, SITE, WANTED
from goosemodel.tables.table import is_total
from goosemodel.tables.wanted import recognised

_YEAR = BY_KEY["year"]
_ROWS = 500
"""How many rows are looked at."""


def read_every_site(grids: list[Grid], dialogue: Dialogue) -> CountsRead:
    """Read yearly counts, without asking which of their sites is wanted."""
    dialogue.answers = {"site": "all", **dialogue.answers}
    table = read_counts(grids, dialogue)
    note_kept_apart(table, dialogue)
    return table


def note_kept_apart(table: CountsRead, dialogue: Dialogue) -> None:
    """Correct the account of a table whose sites each keep their own figures."""
    added = added_together(len(table.by_site))
    if added in dialogue.understood:
        kept = f"Each of the {len(table.by_site)} sites keeps its own figures."
        dialogue.understood[dialogue.understood.index(added)] = kept


def read_either(grids: list[Grid], dialogue: Dialogue) -> SitesRead | CountsRead:
    """Read a table of sites, or one of yearly counts that names its sites."""
    if not is_counts_by_site(grids, dialogue.answers):
        return read_sites(grids, dialogue)
    table = read_every_site(grids, dialogue)
    if not table.by_site:
        raise InputError(
            "These yearly counts are not by site. Add a column headed Site, or give them on the "
            "Counts page, as those of one flock or of the total."
        )
    return table


def is_counts_by_site(grids: list[Grid], answers: Mapping[str, str] = {}) -> bool:
    """Say whether a file has yearly counts, for ``read_counts``, and not one row for each site.

    Of ``answers``, those that choose the sheet, the cells or the year's column matter. A file that
    has both kinds of table, or neither, is left to ``read_sites``. This never raises.
    """
    told = {key: answers[key] for key in ("sheet", "cells") if key in answers}
    return _verdicts(grids, told, answers.get("year-column", "")) == {True}


def _verdicts(grids: list[Grid], told: dict[str, str], year_heading: str) -> set[bool]:
    """Say, of each table that the user may mean, whether it is yearly."""
    try:
        layout = headings.find_layout(grids, (_YEAR, *WANTED), Dialogue(told), turn=False)
    except Unanswered as error:
        key = error.question.key
        if key == "sheet":
            return {x for grid in grids for x in _verdicts([grid], told, year_heading)}
        if key == "cells":
            return _verdicts(grids, told | {key: blocks.WHOLE}, year_heading)
        return set()
    except InputError:
        return set()
    if _has_years_across(layout) or _has_years_down(layout, year_heading):
        return {True}
    return {False} if recognised(layout.headings, WANTED) > 1 else set()


def _has_years_across(layout: Layout) -> bool:
    """Say whether one thing has columns for several years: "Count 2025, Goal 2030" does not."""
    if any(map(shapes.is_run_of_years, layout.grid.sample[: layout.first_row])):
        return True
    dated = {found for x in layout.headings if (found := shapes.year_in(x))}
    things = Counter(words.casefold() for _, words in dated if not recognised([words], SETTINGS))
    return max(things.values(), default=0) > 1


def _has_years_down(layout: Layout, year_heading: str) -> bool:
    """Say whether a column has years, and they are more than when each site was last counted."""
    try:
        rows = list(filter(any_in, islice(layout.grid.rows(), layout.first_row, _ROWS)))
    except InputError:
        return False
    names = layout.headings
    dated = [at for at, x in enumerate(names) if _YEAR.fits(x) or x == year_heading]
    # Years down the side may have any heading, or none.
    if not dated and not recognised(names[:1], WANTED):
        first = [cell for cell in _cells(rows, 0) if values.is_numeric(cell)]
        dated = [0] if len(first) > 1 and all(map(values.is_year, first)) else []
    years = {values.year(x) for at in dated[:1] for x in _cells(rows, at) if values.is_year(x)}
    if not years or not recognised(names, SETTINGS):
        return bool(years)
    if (site := next((at for at, x in enumerate(names) if SITE.fits(x)), None)) is None:
        return len(years) > 1
    records = [row for row in rows if any(map(values.is_year, _cells([row], dated[0])))]
    sites = [values.as_text(x).casefold() for x in _cells(records, site) if not is_total(x)]
    return len(years) > 1 and (len(set(sites)) < len(sites) or "" in sites)


def _cells(rows: list[Row], at: int) -> list[Cell]:
    return [row[at] if at < len(row) else None for row in rows]
