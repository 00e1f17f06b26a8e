"""Changes to a scenario's linked sites as a user means them. Each returns a checked copy."""

from collections.abc import Mapping, Sequence
from typing import Any

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.grammar import first_few
from goosemodel.scenario import edits
from goosemodel.scenario.history import OF_NEST_LOGS
from goosemodel.scenario.linked import counts as site_counts
from goosemodel.scenario.linked.flocks import flocks, shares_moving
from goosemodel.scenario.linked.keys import NEVER_INHERITED, LinkedKeys, Site
from goosemodel.scenario.management import Changes
from goosemodel.scenario.parameters import SMALL_FLOCK
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario

_WHOLE_BIRD_RUNS = 20_000
"""Sites times runs that still answer in about a second, when each bird's fate is drawn."""
_FEWEST_RUNS = 1_000
_OF_A_KIND = ("rates", "current", "juvenile_harvest_line")


def with_sites(
    scenario: Scenario, rows: Sequence[Mapping[str, Any]], renamed: Mapping[str, str] | None = None
) -> Scenario:
    """Make the sites those of ``rows``. One that is here already keeps what its row leaves out.

    In a row, ``None`` removes a key. ``renamed`` gives the new name of any site by its old one.
    Movement, the plans, any adopted ones and the nest logs follow the names.
    """
    new_name = {x.name: (renamed or {}).get(x.name, x.name) for x in scenario.sites}
    earlier = {new_name[site.name]: site for site in scenario.sites}
    sites = [_site(scenario, earlier.get(row["name"]), row) for row in rows]
    names = {row["name"] for row in rows}
    kept = {old: new for old, new in new_name.items() if new in names}
    keys: dict[str, Any] = {"sites": sites, **_following_names(scenario, kept)}
    if scenario.program and any(old != new for old, new in kept.items()):
        adoptions = [_with_names(x, kept) for x in scenario.program.adoptions]
        keys["program"] = {"adoptions": adoptions}
    if not scenario.sites:
        keys |= _no_longer_one_flock(scenario)
    if len(kept) != len(scenario.sites) or len(kept) != len(rows):
        keys |= _sized_for(scenario, [site.get("population", 0) for site in sites])
        keys["counts"] = None
    edited = scenario.replace(**keys)
    if scenario.counts:
        logs = [
            part.model_copy(
                update={"site": kept.get(site_named(scenario, part.site) or "", part.site)}
            )
            for part in scenario.counts.nest_logs
        ]
        counts = scenario.counts.model_copy(update={"nest_logs": tuple(logs)})
        scenario = scenario.model_copy(update={"counts": counts})
    return _with_totals(edited, scenario)


def _following_names(scenario: LinkedKeys, kept: Mapping[str, str]) -> dict[str, Any]:
    """The movement and plans of the sites that are ``kept``, which gives new names by old ones."""
    moves = [x for x in scenario.movement if x.source in kept and x.to in kept]
    return {
        "movement": [x.model_dump() | {"from": kept[x.source], "to": kept[x.to]} for x in moves],
        "plans": [
            plan.with_sites({kept[x]: own for x, own in plan.by_site().items() if x in kept})
            for plan in scenario.plans
        ],
    }


def _with_names(adoption: Adoption, new_names: Mapping[str, str]) -> dict[str, Any]:
    """An adoption's keys with its sites under their new names. Its figures stay as they are."""
    names = {x.name: new_names.get(x.name, x.name) for x in adoption.assumed.sites}
    keys = adoption.model_dump(mode="json")
    # A new name may be that of another site, which has since been removed.
    if len(set(names.values())) == len(names):
        keys["assumed"] |= _following_names(adoption.assumed, names)
        for site in keys["assumed"]["sites"]:
            site["name"] = names[site["name"]]
    return keys


def as_one_flock(scenario: Scenario) -> Scenario:
    """Drop the sites. Their total and its counts are left, under the top level's rates."""
    plans = [plan.with_sites({}) for plan in scenario.plans]
    keys: dict[str, Any] = {"sites": [], "movement": [], "mixing": "none"}
    return scenario.replace(**keys, plans=plans, population=scenario.population)


def with_site_rows(
    scenario: Scenario,
    by_site: Mapping[str, Sequence[Mapping[str, float]]],
    *,
    add: bool = True,
    **about: Any,
) -> Scenario:
    """Add each site's rows of counts and work to its own, or put them in their place.

    ``about`` holds other keys of the counts, such as ``source``. An unknown site is refused.
    """
    known = {name: site_named(scenario, name) for name in by_site}
    if unknown := [name for name, site in known.items() if site is None]:
        message = (
            f"No site is named {quoted(unknown[0], 80)}. Use one of "
            f"{first_few([quoted(x.name) for x in scenario.sites], 30)}, or add the site first."
        )
        raise InputError(Problem(message, "counts", "Counts"))
    added = {known[name]: rows for name, rows in by_site.items()}
    sites = []
    for site, flock in zip(scenario.sites, flocks(scenario), strict=True):
        kind = {} if flock.counts else {"with_goslings": flock.count_type == "summer_total"}
        rows = site_counts.rows_of(site_counts.counts_at(site))
        new = added.get(site.name, ())
        if not add:
            years = {int(row["year"]) for row in new}
            rows = {x: cells for x, cells in rows.items() if scenario.program and x in years}
        rows = site_counts.merged(rows, new)
        if rows and not any("count" in cells for cells in rows.values()):
            first = {"year": scenario.start_year or min(rows), "count": site.population}
            rows = site_counts.merged(rows, [first])
        sites.append(site_counts.with_rows(site, rows, **kind | about))
    edited = scenario.replace(sites=sites, counts=scenario.counts if add else None)
    return _with_totals(edited, scenario)


def site_named(scenario: Scenario, name: str) -> str | None:
    """The name of the site that is meant, whatever the case and punctuation."""
    names = [site.name for site in scenario.sites]
    alike = (x for x in names if plain_name(x) == plain_name(name))
    return name if name in names else next(alike, None)


def with_move(scenario: Scenario, source: str, to: str, **shares: float) -> Scenario:
    """Set the share of ``young`` or of ``adults`` that go from one site to another."""
    names = [site.name for site in scenario.sites]
    young, adults = shares_moving(scenario)[:, names.index(source), names.index(to)].round(4)
    move = {"from": source, "to": to, "young": float(young), "adults": float(adults)} | shares
    others = [x for x in scenario.movement if (x.source, x.to) != (source, to)]
    return scenario.replace(movement=[*others, move])


def with_override(scenario: Scenario, index: int, site: str, lever: str, level: Any) -> Scenario:
    """Set one lever of a plan at one site. ``None`` goes back to the plan's own level."""
    plan = scenario.plans[index] if scenario.plans else scenario.find_plan()
    by_site = {name: own.model_dump() for name, own in plan.by_site().items()}
    by_site[site] = by_site.get(site, {}) | {lever: level}
    kept = {name: own for name, own in by_site.items() if Changes.model_validate(own).named()}
    return edits.with_plan_keys(scenario, index, sites=kept or None)


def _site(scenario: Scenario, earlier: Site | None, row: Mapping[str, Any]) -> dict[str, Any]:
    keys = earlier.model_dump(mode="json") if earlier else {}
    if earlier and row.get("preset") not in (None, keys.get("preset", scenario.preset)):
        old = scenario.of_preset(keys.get("preset")).to_dict()
        for group in keys.keys() & set(_OF_A_KIND):
            keys[group] = {key: x for key, x in keys[group].items() if x != old[group].get(key)}
    if "costs" in row:
        prices = keys.get("costs", {}) | row["costs"]
        row = {**row, "costs": {key: x for key, x in prices.items() if x is not None} or None}
    keys = {key: x for key, x in (keys | dict(row)).items() if x is not None or key not in row}
    if row.get("goslings") is not None:
        keys["count_type"] = "summer_adults"
    if row.get("objective") is not None:
        # A site's first objective is a ceiling, even where it is under it for now.
        keys.setdefault("grow_to", False)
    return keys


def _no_longer_one_flock(scenario: Scenario) -> dict[str, Any]:
    """What described the one flock, and would be wrong if every site took it."""
    unset = (*NEVER_INHERITED, "refill_to", "capacity")
    keys: dict[str, Any] = {
        key: None for key in unset if key not in ("objective", "grow_to", "stay_below")
    }
    keys |= {"model": "full", "immigrants": 0, "fitted": [], "mixing": "little"}
    if site := scenario.site_model:
        keys["site_model"] = site.model_dump(include={"counted", "nearby"})
    return keys


def _sized_for(scenario: Scenario, counts: Sequence[Any]) -> dict[str, Any]:
    """Few enough runs to keep the pages quick, and fewer if any site has whole birds."""
    whole = any(isinstance(x, int | float) and x < SMALL_FLOCK for x in counts)
    most = (1 if whole else 10) * _WHOLE_BIRD_RUNS // max(len(counts), 1) // 500 * 500
    return {"runs": min(scenario.runs, max(most, _FEWEST_RUNS))}


def _with_totals(scenario: Scenario, before: Scenario) -> Scenario:
    """The totals are made afresh, and keep any table of nests by month."""
    counts = site_counts.totals(scenario)
    if counts and before.sites and before.counts:
        counts |= {key: getattr(before.counts, key) for key in OF_NEST_LOGS}
    return scenario.replace(sites=scenario.sites, counts=counts)


def plain_name(name: str) -> str:
    """A site's name without its case and punctuation."""
    return "".join(filter(str.isalnum, name.casefold())) or name
