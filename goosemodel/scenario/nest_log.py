"""What a nest log adds up to, and how that goes into a scenario's yearly counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from goosemodel.errors import InputError
from goosemodel.grammar import first_few
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_first_count
from goosemodel.scenario.history import SIMULATED, Counted, Counts, NestMonth
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site_edits import site_named, with_site_rows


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
    scenario: Scenario, years: Sequence[NestYear], months: Sequence[NestMonth]
) -> Scenario:
    """Set the nests found and treated, and the table by month, of the years that a log has."""
    by_site = _by_site(scenario, years)
    scenario = with_site_rows(scenario, by_site) if by_site else with_first_count(scenario)
    counts, logged = own_counts(scenario), {each.year for each in years}
    rows: list[dict[str, float]] = [
        {"year": x.year, "nests_found": x.nests_found, "nests_treated": x.nests_treated}
        for x in years
    ]
    kept = [each for each in counts.nest_months if each.year not in logged]
    table = [each.model_dump() for each in sorted([*kept, *months], key=lambda x: x.year)]
    changed = {"rows": edits.merged_counts(scenario, [] if by_site else rows), "nest_months": table}
    return scenario.replace(counts=scenario.to_dict()["counts"] | changed)


def _by_site(scenario: Scenario, years: Sequence[NestYear]) -> dict[str, list[dict[str, float]]]:
    """Each linked site's rows, if every site of the log is one of the scenario's."""
    rows: dict[str, list[dict[str, float]]] = {}
    for each in years:
        for site in each.sites:
            cells = {"nests_found": site.nests_found, "nests_treated": site.nests_treated}
            rows.setdefault(site.name, []).append({"year": each.year, **cells})
    return rows if all(site_named(scenario, name) for name in rows) else {}


def changes_to(scenario: Scenario, years: Sequence[NestYear]) -> list[str]:
    """Say what ``with_nest_log`` does to a scenario's counts."""
    counts = own_counts(scenario)
    if by_site := _by_site(scenario, years):
        return [
            f"{name}, {row['year']}: nests found {row['nests_found']:,}, nests treated "
            f"{row['nests_treated']:,}."
            for name, rows in by_site.items()
            for row in rows
        ]
    lines = differences(counts, years)
    if scenario.sites:
        lines.append(
            "The log does not name just your sites, so its totals are shared among them. To keep "
            "each site's own, spell the log's sites as on the Sites page."
        )
    return lines


def differences(counts: Counts, years: Sequence[NestYear]) -> list[str]:
    """Name each figure of these counts that a log's totals would change."""
    by_year = {row.year: row for row in counts.rows}
    lines = []
    for each in years:
        row = by_year.get(each.year) or Counted(year=each.year)
        if (row.nests_found, row.nests_treated) == (each.nests_found, each.nests_treated):
            continue
        found = _beside(each.nests_found, row.nests_found)
        treated = _beside(each.nests_treated, row.nests_treated)
        line = f"{each.year}: nests found {found}, nests treated {treated}."
        if row.eggs is not None:
            logged = ""
            if each.eggs_treated not in (None, row.eggs):
                logged = f", where the log has {each.eggs_treated:,}"
            line += f" Eggs treated stay at {row.eggs:,g}{logged}; forecasts use the nests alone."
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
