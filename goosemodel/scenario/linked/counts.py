"""The counts of linked sites. Each site keeps its own, and the top level holds their totals."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from goosemodel.scenario.history import (
    MOST_SITE_COUNTS,
    OF_NEST_LOGS,
    SHARES,
    WORK_NUMBERS,
    Counts,
    corrected,
)
from goosemodel.scenario.linked.keys import LinkedKeys, Site

Rows = dict[int, dict[str, float]]
"""Each year's cells, by the keys of ``Counted``."""

ADDED_UP = ("count", "goslings", *WORK_NUMBERS, "harvested", "nests_found", "spent")


def rows_of(counts: Counts | None) -> Rows:
    """A table's rows by year, as plain cells that may be changed."""
    return {row.year: row.model_dump(exclude={"year"}) for row in counts.rows} if counts else {}


def counts_at(site: Site) -> Counts | None:
    """A site's own counts."""
    own: Counts | None = site.given().get("counts")
    return own


def with_rows(site: Site, rows: Rows, **about: Any) -> dict[str, Any]:
    """A site's keys with these rows as its counts. With no count among them, it has none."""
    keys = site.model_dump(mode="json")
    earlier = keys.pop("counts", None) or {}
    if any("count" in cells for cells in rows.values()):
        keys["counts"] = earlier | about | {"rows": _as_saved(rows)}
    return keys


def _as_saved(rows: Rows) -> list[dict[str, float]]:
    """Rows as a file holds them."""
    return [{"year": year, **rows[year]} for year in sorted(rows) if rows[year]]


def totals(scenario: LinkedKeys) -> dict[str, Any] | None:
    """The top level's counts, from the sites'. A cell that no site has stays as it was given.

    A site that was missed in a year stands at its nearest count, and the total says how much of it
    is so filled in.
    """
    own = {site.name: rows_of(counts_at(site)) for site in scenario.sites}
    rows = rows_of(scenario.counts)
    for year in set().union(*own.values()):
        cells = [by_year.get(year, {}) for by_year in own.values()]
        row = rows.setdefault(year, {})
        for key in (key for key in ADDED_UP if any(key in x for x in cells)):
            row[key] = round(sum(x.get(key, 0) for x in cells), 4)
        if missed := [x for x in scenario.sites if "count" not in own[x.name].get(year, {})]:
            if len(missed) < len(own):
                row["filled"] = round(sum(_nearest(x, own[x.name], year) for x in missed), 6)
                row["count"] = round(row["count"] + row["filled"], 6)
        else:
            row.pop("filled", None)
    if not any("count" in row for row in rows.values()):
        return None
    first = next(filter(None, [scenario.counts, *map(counts_at, scenario.sites)]))
    about = first.model_dump(mode="json", include={"source", "with_goslings", *OF_NEST_LOGS})
    return about | {"rows": _as_saved(rows), "sites": _as_series(own)}


def following(scenario: LinkedKeys, counts: Counts | None) -> list[dict[str, Any]]:
    """The sites, once the totals have been edited to ``counts``.

    The sites' cells are scaled to a total that has changed, and go with one that is gone.
    """
    before, after = rows_of(scenario.counts), rows_of(counts)
    about = {}
    if counts and scenario.counts and counts.with_goslings != scenario.counts.with_goslings:
        about["with_goslings"] = counts.with_goslings
    sites = []
    for site in scenario.sites:
        own = rows_of(counts_at(site))
        rows = {year: x for year, x in own.items() if year in after}
        for year, was in before.items():
            if "filled" in was and after.get(year, {}).get("count") not in (None, was["count"]):
                # The new total speaks for a missed site too.
                rows[year] = {"count": _nearest(site, own, year)} | rows.get(year, {})
        for year, cells in rows.items():
            for key in SHARES:
                if after[year].get(key) != before.get(year, {}).get(key):
                    cells.pop(key, None)
            for key in cells.keys() & set(ADDED_UP):
                old, new = before.get(year, {}).get(key), after[year].get(key)
                if new is None or (new != old and not old):
                    del cells[key]
                elif old and new != old:
                    cells[key] = round(cells[key] * new / old, 6)
        sites.append(with_rows(site, rows, **about))
    return sites


def merged(rows: Rows, added: Iterable[Mapping[str, float]]) -> Rows:
    """Rows with others added. In a year that both have, the new cells win."""
    found = dict(rows)
    for row in added:
        cells = {key: x for key, x in row.items() if key != "year"}
        year = int(row["year"])
        found[year] = corrected(found.get(year, {}), cells)
    return found


def _nearest(site: Site, rows: Rows, year: int) -> float:
    counted = [x for x in rows if "count" in rows[x]]
    nearest = min(counted, key=lambda x: (abs(x - year), x), default=None)
    return site.population if nearest is None else rows[nearest]["count"]


def _as_series(own: Mapping[str, Rows]) -> Sequence[dict[str, Any]]:
    """The sites' counts as the trend reads them, if there are few enough to keep twice."""
    counted = {name: [x for x in sorted(rows) if "count" in rows[x]] for name, rows in own.items()}
    if not 1 < len(own) < sum(map(len, counted.values())) <= MOST_SITE_COUNTS:
        return []
    return [
        {
            "name": name,
            "first_year": years[0],
            "counts": [own[name].get(x, {}).get("count") for x in range(years[0], years[-1] + 1)],
        }
        for name, years in counted.items()
        if years
    ]
