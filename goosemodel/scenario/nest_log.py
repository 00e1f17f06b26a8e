"""What a nest log adds up to, and how that goes into a scenario's yearly counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from goosemodel.errors import InputError
from goosemodel.grammar import first_few
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_first_count
from goosemodel.scenario.history import SIMULATED, Counted, Counts, LoggedNests, NestMonth
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site_edits import plain_name, site_named, with_site_rows

OVERLAP_ANSWERS = {"replace": "A newer copy: replace those", "add": "Other nests: add them"}
_NOT_OUR_SITES = (
    "The log does not name your sites, so its totals are shared among them. To keep each "
    "site's own, spell the log's sites as on the Sites page."
)


@dataclass(frozen=True)
class NestsAtSite:
    """The nests of one site that a log names, in one year."""

    name: str
    nests_found: int
    nests_treated: int


@dataclass(frozen=True)
class NestYear:
    """One calendar year of a nest log, with each nest and each egg counted once."""

    year: int
    nests_found: int
    nests_treated: int
    """Those whose eggs were oiled, addled, removed or destroyed."""
    eggs_treated: int | None
    """``None`` if the log does not give the eggs of every nest treated."""
    sites: tuple[NestsAtSite, ...] = field(default=(), compare=False)
    """Empty if the log names no sites, or too many."""


def own_counts(scenario: Scenario) -> Counts:
    """Return the counts that a log can go into. Raises ``InputError`` if there are none."""
    counts = with_first_count(scenario).counts
    if counts is None or counts.source == SIMULATED:
        having = "only the simulated counts" if counts else "no counts"
        raise InputError(
            f"The scenario has {having}, and nests are kept beside each year's count of geese. "
            "Give your own count for at least one year, and then add the nests."
        )
    return counts


def with_nest_log(
    scenario: Scenario, log: Sequence[LoggedNests], *, replace: bool
) -> tuple[Scenario, list[str]]:
    """Add a log to any earlier ones, and say what that changes in the yearly counts.

    What it ``overlaps`` is dropped if it is to ``replace`` that. A part given twice counts once.
    """
    counts, years = own_counts(scenario), {part.year for part in log}
    dropped = overlaps(counts, log) if replace else []
    parts = [x for x in _logged(counts) if x not in dropped and x not in log] + list(log)
    changed = [part for part in parts if part.year in years]
    totals = _added_up(changed)
    if all(x.site for x in changed) and any(site_named(scenario, x.site) for x in changed):
        # A name that is none of the sites' is passed on, to be refused.
        lines = []
        by_site: dict[str, list[dict[str, float]]] = {
            x.site: [] for x in changed if not site_named(scenario, x.site)
        }
        for site in scenario.sites:
            own = _added_up([x for x in changed if site_named(scenario, x.site) == site.name])
            by_site[site.name] = list(map(_as_a_row, own))
            lines += [f"{site.name}, {x.year}: {_in_words(x, Counted(year=x.year))}" for x in own]
        scenario, totals = with_site_rows(scenario, by_site), []
    else:
        scenario, lines = with_first_count(scenario), differences(counts, totals)
        lines += [_NOT_OUR_SITES] if scenario.sites else []
    months: Counter[tuple[int, int, str]] = Counter()
    for month in (month for part in parts for month in part.months):
        months[month.year, month.month, month.county] += month.nests
    keys = {
        "rows": edits.merged_counts(scenario, list(map(_as_a_row, totals))),
        "nest_months": [
            NestMonth(year=year, month=month, county=county, nests=nests)
            for (year, month, county), nests in sorted(months.items())
        ],
        "nest_logs": sorted(parts, key=lambda part: (part.year, part.site)),
    }
    return scenario.replace(counts=scenario.to_dict()["counts"] | keys), lines


def overlaps(counts: Counts, log: Sequence[LoggedNests]) -> list[LoggedNests]:
    """The parts of earlier logs that may be of the same nests as a different part of this one."""

    def may_be_the_same(one: LoggedNests, other: LoggedNests) -> bool:
        ours, theirs = (
            {month.county.casefold() for month in x.months} or {""} for x in (one, other)
        )
        is_apart = "" not in ours | theirs and ours.isdisjoint(theirs)
        if one.site and other.site:
            is_apart |= plain_name(one.site) != plain_name(other.site)
        return one.year == other.year and not is_apart

    earlier = _logged(counts)
    new = [part for part in log if part not in earlier]
    return [x for x in earlier if x not in log and any(may_be_the_same(x, part) for part in new)]


def overlap_question(parts: Sequence[LoggedNests]) -> str:
    """Ask what a log is to the ``parts`` that it overlaps."""
    places = (f"{x.site} in {x.year}" if x.site else str(x.year) for x in parts)
    return (
        f"An earlier log has {sum(x.nests_treated for x in parts):,} nests treated for "
        f"{first_few(list(dict.fromkeys(places)), 6)}. Is this a newer copy, or other nests?"
    )


def _logged(counts: Counts) -> list[LoggedNests]:
    """The earlier logs' parts. A year that has only its table by month is one part, of no site."""
    parts = list(counts.nest_logs)
    found = {row.year: round(row.nests_found or 0) for row in counts.rows}
    for year in sorted({x.year for x in counts.nest_months} - {x.year for x in parts}):
        months = tuple(x for x in counts.nest_months if x.year == year)
        nests = max(found.get(year, 0), sum(x.nests for x in months))
        parts.append(LoggedNests(year=year, nests_found=nests, months=months))
    return parts


def _added_up(parts: Sequence[LoggedNests]) -> list[NestYear]:
    totals = []
    for year in sorted({part.year for part in parts}):
        own = [part for part in parts if part.year == year]
        found, treated = sum(x.nests_found for x in own), sum(x.nests_treated for x in own)
        totals.append(NestYear(year, found, treated, None))
    return totals


def _as_a_row(total: NestYear) -> dict[str, float]:
    return {key: getattr(total, key) for key in ("year", "nests_found", "nests_treated")}


def _in_words(total: NestYear, before: Counted) -> str:
    found = _beside(total.nests_found, before.nests_found)
    return (
        f"nests found {found}, nests treated {_beside(total.nests_treated, before.nests_treated)}."
    )


def differences(counts: Counts, years: Sequence[NestYear]) -> list[str]:
    """Name each figure of these counts that a log's totals would change."""
    by_year = {row.year: row for row in counts.rows}
    lines = []
    for each in years:
        row = by_year.get(each.year) or Counted(year=each.year)
        if (row.nests_found, row.nests_treated) == (each.nests_found, each.nests_treated):
            continue
        line = f"{each.year}: {_in_words(each, row)}"
        if row.eggs is not None:
            line += f" Eggs treated stay at {row.eggs:,g}; forecasts use the nests alone."
        if row.count is None:
            line += " That year has no count."
        lines.append(line)
    span = range(counts.observed()[0][0], counts.observed()[-1][0])
    unlogged = sorted(set(span) - {each.year for each in years})
    if unlogged and not counts.has("nests_treated", "eggs"):
        lines.append(
            f"No nests treated are given for {first_few(unlogged, 12)}. That is taken as none; if "
            "some were, type in your best guess."
        )
    return lines


def _beside(new: int, old: float | None) -> str:
    return f"{new:,}" if old in (None, new) else f"{new:,} (was {old:,g})"
