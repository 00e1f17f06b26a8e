"""Put a table of counts into a scenario, in place of its own counts or added to them."""

import numpy as np

from goosemodel.errors import InputError, quoted
from goosemodel.estimation.site_totals import additions, fill_gaps
from goosemodel.estimation.trend import as_table
from goosemodel.grammar import first_few
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_first_count
from goosemodel.scenario.history import FOR_THE_RECORD, SHARES, BySite, Counted, Counts
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site_edits import with_site_rows
from goosemodel.tables.counts.for_the_record import RECORDED
from goosemodel.tables.counts.reading import CountsRead
from goosemodel.tables.counts.roles import BY_KEY
from goosemodel.tables.counts.totals import WORK
from goosemodel.tables.spellings import bare

Rows = list[dict[str, float]]

_OUTCOMES = {
    "estimate": "the counts are filled in",
    "zero": "there are taken to be no geese",
    "skip": "there is no total",
}


def with_table(scenario: Scenario, table: CountsRead, source: str, *, add: bool) -> Scenario:
    """Return the scenario with the table's counts. Added sites join those that it has."""
    if scenario.sites and table.by_site:
        about = {"with_goslings": False} if table.adults_only else {}
        name = edits.printable(source)
        return with_site_rows(scenario, table.by_site, add=add, source=name, **about)
    rows, sites, left_out = table.rows, table.sites.counts, table.sites.left_out
    gaps = table.gaps or "estimate"
    if add and not table.has_counts:
        scenario = with_first_count(scenario)
    if not table.has_counts and not (add and scenario.counts):
        raise InputError(
            "No year has a count. A table of work alone can only be added to counts, so give "
            "those first, or add a column of them."
        )
    if not add and scenario.counts:
        rows = _with_earlier_records(table, scenario.counts, scenario.program is not None)
    if add and (counts := scenario.counts):
        new, earlier = _as_known(sites, counts), counts.by_site()
        if doubled := [name for name in new if name in counts.sites_left_out]:
            raise InputError(
                f"{quoted(doubled[0])} is left out of the earlier totals, as other sites include "
                "its birds. Remove it from this table, or give the table of all the years."
            )
        gaps, left_out = _meaning_of_gaps(counts, table), counts.sites_left_out
        rows, sites = edits.merged_counts(scenario, rows), earlier
        if new.keys() & earlier.keys():
            sites = {x: {**earlier.get(x, {}), **new.get(x, {})} for x in {**earlier, **new}}
            sites = _with_zeros(sites) if gaps == "zero" else sites
            rows = _filled_afresh(_with_earlier_work(rows, counts, table, new), sites, new, gaps)
    return edits.with_counts(
        scenario,
        rows,
        source,
        adults_only=table.adults_only,
        sites=sites,
        site_gaps=gaps,
        sites_left_out=left_out,
    )


def _with_earlier_records(table: CountsRead, counts: Counts, in_program: bool) -> Rows:
    """Keep what was added beside the counts, where a new table of them has no column for it.

    That is the nests of a year with a nest log, and the nests found and money spent of a year whose
    count is unchanged. A program's record keeps all its work.
    """
    unsaid = {x.key for x in (*RECORDED, *BY_KEY.values()) if x.label not in table.columns}
    logged = {each.year for each in counts.nest_months}
    before = {row.year: row for row in counts.rows}
    rows = []
    for row in table.rows:
        earlier = before.get(year := int(row["year"]), Counted(year=year))
        kept = set(FOR_THE_RECORD) if earlier.count == row.get("count") else set()
        if year in logged:
            kept |= {"nests_found", "nests_treated"}
        if in_program:
            kept |= {*WORK, *SHARES}
        rows.append(earlier.model_dump(include=kept & unsaid) | row)
    return rows


def sites_missed(scenario: Scenario, table: CountsRead) -> list[str]:
    """Say, before a table is added, how its sites differ from those that the scenario has."""
    counts = scenario.counts
    if counts is None or not counts.sites or scenario.sites:
        return []
    if not table.has_counts:
        return ["The table's work is taken as each year's total for all the sites."]
    known, given = counts.by_site(), _as_known(table.sites.counts, counts)
    if not known.keys() & given.keys():
        return [
            f"The counts so far add up {len(known)} sites, and the table names none of them. Check "
            "that its counts are totals of them all."
        ]
    outcome = _OUTCOMES[_meaning_of_gaps(counts, table)]
    notes = []
    if missed := [quoted(name) for name in known if name not in given]:
        notes.append(f"The table lacks {first_few(missed, 6)}. Where that leaves a gap, {outcome}.")
    if added := [quoted(name) for name in given if name not in known]:
        notes.append(f"The earlier years lack {first_few(added, 6)}. For those years, {outcome}.")
    if any(key in row for row in table.rows for key in WORK) and _shared_years(counts, given):
        notes.append(
            "Work is kept as each year's total. That of a site that is new to a year is added, and "
            "a correction can only raise it. To lower it, give all the sites."
        )
    return notes


def _as_known(sites: BySite, counts: Counts) -> BySite:
    """Spell the sites' names as the scenario does, whatever their case and punctuation."""
    known = [*counts.by_site(), *counts.sites_left_out]
    spelling = {bare(name): name for name in known}
    renamed = {x if x in known else spelling.get(bare(x), x): y for x, y in sites.items()}
    return renamed if len(renamed) == len(sites) else sites


def _meaning_of_gaps(counts: Counts, table: CountsRead) -> str:
    """The scenario's rule holds, unless the table was given one other than the default."""
    return table.gaps if table.gaps and table.gaps != "estimate" else counts.site_gaps


def _with_zeros(sites: BySite) -> BySite:
    zeros = dict.fromkeys(set().union(*sites.values()), 0.0)
    return {name: {**zeros, **counts} for name, counts in sites.items()}


def _shared_years(counts: Counts, new: BySite) -> set[int]:
    """Return the years of the added sites in which the scenario has other sites too."""
    others = {
        year
        for name, years in counts.by_site().items()
        for year in years
        if year not in new.get(name, {})
    }
    return others & set().union(*new.values())


def _with_earlier_work(rows: Rows, counts: Counts, table: CountsRead, new: BySite) -> Rows:
    """Keep the work of the sites that the added table does not have for a year."""
    earlier, shared = counts.by_site(), _shared_years(counts, new)
    before = {row.year: row.model_dump() for row in counts.rows}
    added = {row["year"]: row for row in table.rows}
    kept = []
    for row in rows:
        year = int(row["year"])
        is_correction = any(year in new[x] and year in earlier.get(x, {}) for x in new)
        work = {key: x for key, x in before.get(year, {}).items() if key in WORK and year in shared}
        for key, old in work.items():
            given = added.get(year, {}).get(key, 0)
            work[key] = max(old, given) if is_correction else old + given
        kept.append(row | work)
    return kept


def _filled_afresh(rows: Rows, sites: BySite, new: BySite, gaps: str) -> Rows:
    """Make every year's total one of all the sites. ``new`` has those of the added table."""
    counts, years = as_table(sites)
    added, errors = additions(counts, fill_gaps(counts, years))
    has_gap = np.isnan(counts.sum(axis=0))
    if gaps == "skip":
        added = np.where(has_gap, np.nan, 0)
    new_years = set().union(*new.values())
    by_year = {int(row["year"]): dict(row) for row in rows}
    for at, year in enumerate(map(int, years)):
        row = by_year.get(year, {})
        if "count" not in row:
            continue
        before = row["count"]
        seen = before - row.pop("filled", 0)
        row.pop("filled_se", None)
        if year in new_years:
            seen += sum(x.get(year, 0) for k, x in sites.items() if year not in new.get(k, {}))
        if np.isnan(filled := float(added[at])):
            by_year[year] = {k: x for k, x in row.items() if k not in ("count", "se", "goslings")}
            continue
        row["count"] = round(seen + filled, 6)
        if has_gap[at]:
            row |= {"filled": filled, "filled_se": float(errors[at])}
        if "goslings" in row and before:
            row["goslings"] *= row["count"] / before
    return list(by_year.values())
