"""Changes to a scenario as a user means them. Each returns a checked copy."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from goosemodel.fields import MAX_BIRDS
from goosemodel.scenario.history import (
    MOST_SITE_COUNTS,
    MOST_SITES,
    OF_FILLING,
    OF_SITES,
    BySite,
    Counted,
    Counts,
    corrected,
)
from goosemodel.scenario.in_use import used_in, used_so_far
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import at_every_site, is_with_goslings, without
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.presets import PRESETS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import SiteModel

NEW_PLAN = "My plan"
_ANY_YEAR = 2000
_SOURCE = "Entered year by year"


def with_preset(scenario: Scenario, preset: str) -> Scenario:
    """Change the flock type. Values still at the old preset's follow; the user's own stay."""
    mine = scenario.to_dict()
    old, new = (scenario.of_preset(name).to_dict() for name in (scenario.preset, preset))
    groups = {
        group: _following(mine[group], old[group], new[group])
        for group in ("rates", "current", "juvenile_harvest_line")
    }
    return scenario.replace(preset=preset, **groups)


def _following(mine: dict[str, Any], old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """``mine``, with each value that is still the ``old`` one replaced by the ``new``."""
    keys = mine | {key: new[key] for key in new if mine.get(key) == old.get(key)}
    return {key: x for key, x in keys.items() if key in new or x != old.get(key)}


def with_objective(scenario: Scenario, objective: float | None) -> Scenario:
    """Set the number. A first objective is one to be at or below, until the user says not."""
    grow_to = scenario.grow_to or (None if objective is None else False)
    return scenario.replace(objective=objective, grow_to=grow_to)


def with_side(scenario: Scenario, grow: bool) -> Scenario:
    """Choose whether the flock is to be at or above its objective, or at or below it."""
    return scenario.replace(grow_to=grow, stay_below=scenario.stay_below and not grow)


def with_refill(scenario: Scenario, refill: float | None) -> Scenario:
    """Say how fast neighbours refill the flock, or every site. ``None`` is not sure."""
    if scenario.site_model:
        # A refill of 0 is the default, so for a real flock "none" has to be said as an answer.
        scenario = with_answers(scenario, nearby=0 if refill == 0 else None)
    sites = [without(site, "refill") for site in scenario.sites]
    return scenario.replace(refill=refill or 0, sites=sites)


def with_answers(scenario: Scenario, **answers: Any) -> Scenario:
    """Give these answers about the site, for the flock or for every site."""
    keys = scenario.to_dict()
    for site in keys["sites"]:
        for key in answers:
            site.get("site_model", {}).pop(key, None)
    return scenario.replace(site_model=keys["site_model"] | answers, sites=keys["sites"])


def as_real_flock(scenario: Scenario, answers: SiteModel | None = None) -> Scenario:
    """Ask what will happen here. New Jersey's paid work, which a preset brought, is dropped."""
    if scenario.site_model:
        return scenario
    borrowed = scenario.of_preset().current
    dropped = {x: None for x in PAID_LEVERS if scenario.current.of(x) == borrowed.of(x)}
    current = scenario.current.with_levers(dropped)
    return scenario.replace(model="full", site_model=answers or {}, current=current)


def as_rates(scenario: Scenario) -> Scenario:
    """Ask what the rates imply, under all that is done today and with the refill that was given."""
    if scenario.site_model is None:
        return scenario

    def bare(flock: Scenario) -> Scenario:
        done = {
            name: x
            for name, x in flock.today.named().items()
            if x != flock.current.complete().of(name)
        }
        current = flock.current.changed_by(Changes().with_levers(done))
        return flock.model_copy(update={"refill": flock.nearby or 0, "current": current})

    plain = at_every_site(scenario, bare)
    return Scenario(**plain.to_dict()).replace(site_model=None)


def with_count(scenario: Scenario, count: float, count_type: str | None = None) -> Scenario:
    """Correct the count, to one of ``count_type`` or else of the same kind."""
    kind = count_type or scenario.count_type
    keys: dict[str, Any] = {"population": count, "count_type": kind}
    if kind != "summer_adults":
        keys["goslings"] = None
    if kind == "summer_total" and count == scenario.population:
        keys["population"] = min(count + (scenario.goslings or 0), MAX_BIRDS)
    return scenario.replace(**keys)


def with_whole_birds(scenario: Scenario, wanted: bool) -> Scenario:
    """Turn whole birds on or off. The usual choice for the flock goes on following its size."""
    usual = scenario.replace(whole_birds=None)
    return usual if usual.has_whole_birds == wanted else scenario.replace(whole_birds=wanted)


def with_deadline(scenario: Scenario, years: int) -> Scenario:
    """Set the years to the deadline. One in the forecast's last year follows that year."""
    return scenario.replace(deadline=None if years == scenario.years else years)


def with_price(scenario: Scenario, key: str, price: float | None) -> Scenario:
    """Enter a quote, or with ``None`` go back to the placeholder."""
    costs = scenario.to_dict()["costs"]
    costs["placeholders"] = [other for other in costs["placeholders"] if other != key]
    costs.pop(key, None)
    return scenario.replace(costs=costs if price is None else costs | {key: price})


def with_reported_prices(scenario: Scenario, lever: str, wanted: bool) -> Scenario:
    """Swap a lever's placeholders for the prices that a town reported, or back. Quotes stay."""
    costs = scenario.to_dict()["costs"]
    for price in PAID_LEVERS[lever].prices:
        if price.reported and scenario.costs.is_placeholder(price):
            costs[price.key] = price.reported if wanted else price.placeholder
    return scenario.replace(costs=costs)


def taken_back(scenario: Scenario, before: Scenario, after: Scenario) -> Scenario:
    """Undo the edit from ``before`` to ``after``, except in values that have changed since."""
    mine, edited, earlier = scenario.to_dict(), after.to_dict(), before.to_dict()
    groups = {x: _following(mine[x], edited[x], earlier[x]) for x in ("rates", "current")}
    return Scenario(**_following(mine, edited, earlier) | groups)


def with_range_end(scenario: Scenario, end: int, value: float | None) -> Scenario:
    """Set the lowest (0) or highest (1) count. An empty end is the count itself."""
    ends = list(scenario.population_range or [scenario.population] * 2)
    ends[end] = scenario.population if value is None else value
    return scenario.replace(population_range=None if ends == [scenario.population] * 2 else ends)


def changed_rates(scenario: Scenario) -> list[str]:
    """The vital rates that differ from the preset's."""
    preset = scenario.of_preset().rates
    return [name for name, rate in scenario.rates if rate != getattr(preset, name)]


def swing_is_assumed(scenario: Scenario, name: str) -> bool:
    """Whether a rate's yearly swing is still the one that the preset gives its mean."""
    rate = scenario.rates.by_name()[name]
    spared = getattr(rate, "spared", 1)
    return math.isclose(rate.sd, PRESETS[scenario.preset].assumed_sd(name, rate.mean, spared))


def with_sources(scenario: Scenario, values: Mapping[str, float], source: str) -> Scenario:
    """Record where these values came from."""
    kept = [record for record in scenario.fitted if record.key not in values]
    new = [{"key": key, "value": value, "source": source} for key, value in values.items()]
    return scenario.replace(fitted=[*kept, *new][-30:])


def with_counts(
    scenario: Scenario,
    rows: list[dict[str, float]],
    source: str,
    *,
    adults_only: bool,
    sites: BySite | None = None,
    site_gaps: str = "estimate",
    sites_left_out: Sequence[str] = (),
) -> Scenario:
    """Replace the counts, keeping what the user said about them where the table is silent.

    A table without ``sites`` that mostly repeats the totals is a correction of them, as when one is
    retyped. The sites then stay, and so do the marks on totals that were filled in.
    """
    kept = scenario.to_dict()["counts"] or {"with_goslings": is_with_goslings(scenario)}
    earlier = {row["year"]: row for row in kept.get("rows", ()) if "count" in row}
    same = [row["year"] for row in rows if _has_same_count(row, earlier.get(row["year"]))]
    if sites or len(same) <= len(earlier) / 2:
        kept = {key: x for key, x in kept.items() if key not in OF_SITES}
        if records := _site_records(sites or {}):
            left_out = list(map(printable, sites_left_out[:MOST_SITES]))
            kept |= {"sites": records, "site_gaps": site_gaps, "sites_left_out": left_out}
    else:
        marks = {x: {k: earlier[x][k] for k in OF_FILLING if k in earlier[x]} for x in same}
        rows = [marks.get(row["year"], {}) | row for row in rows]
    counts = kept | {"rows": rows, "source": printable(source)}
    return scenario.replace(counts=counts | ({"with_goslings": False} if adults_only else {}))


def _has_same_count(row: dict[str, float], earlier: dict[str, float] | None) -> bool:
    return earlier is not None and math.isclose(row.get("count", -1), earlier["count"])


def printable(text: str) -> str:
    """A file's or a site's name as a scenario can hold it."""
    return "".join(filter(str.isprintable, text))[:100]


def _site_records(sites: BySite) -> list[dict[str, Any]]:
    """The sites as a scenario holds them. One alone is not kept, nor are too many."""
    records = {
        printable(name): {
            "name": printable(name),
            "first_year": min(counts),
            "counts": [counts.get(year) for year in range(min(counts), max(counts) + 1)],
        }
        for name, counts in sites.items()
        if counts
    }
    fits = len(records) <= MOST_SITES and sum(map(len, sites.values())) <= MOST_SITE_COUNTS
    return list(records.values()) if fits and 1 < len(records) == len(sites) else []


def merged_counts(scenario: Scenario, rows: list[dict[str, float]]) -> list[dict[str, float]]:
    """The scenario's rows of counts with these added. In a year that both have, new cells win."""
    by_year = {row["year"]: row for row in scenario.to_dict()["counts"]["rows"]}
    for row in rows:
        by_year[row["year"]] = corrected(by_year.get(row["year"], {}), row)
    return [by_year[year] for year in sorted(by_year)]


def with_rate(scenario: Scenario, name: str, part: str, value: Any) -> Scenario:
    """Set one key of a rate. A spread that was only assumed follows the mean."""
    rates = scenario.to_dict()["rates"]
    rate = rates[name]
    if part in ("mean", "includes") and swing_is_assumed(scenario, name):
        del rate["sd"]
    rate[part] = value
    return scenario.replace(rates=rates)


def with_entry(scenario: Scenario, group: str, key: str, value: Any) -> Scenario:
    """Set one key of ``rates``, ``current`` or another group."""
    return scenario.replace(**{group: {**scenario.to_dict()[group], key: value}})


def with_so_far(scenario: Scenario, name: str, level: Any) -> Scenario:
    """Set one lever of management so far. None at all, where the counts list none, is left open."""
    edited = with_entry(scenario, "current", name, level)
    is_unsaid = not scenario.of_preset().current.of(name) and name not in used_in(
        scenario.recent_work()
    )
    if name in PAID_LEVERS and is_unsaid and edited.current.of(name) == NONE:
        return with_entry(scenario, "current", name, None)
    return edited


def with_preset_value(scenario: Scenario, key: str, inner: str | None = None) -> Scenario:
    """Put a top-level key, or one key inside it, back to the preset's value."""
    keys = scenario.to_dict()
    del (keys[key] if inner else keys)[inner or key]
    return Scenario(**keys)


def with_plan_keys(scenario: Scenario, index: int, **keys: Any) -> Scenario:
    """Set keys of a plan, making the first plan where there is none."""
    plans = scenario.to_dict()["plans"] or [scenario.as_today(NEW_PLAN).model_dump()]
    plans[index] |= keys
    return scenario.replace(plans=plans)


def with_maintenance(scenario: Scenario, index: int, **levers: Any) -> Scenario:
    """Set levers of a plan for the years that start at the objective."""
    kept = scenario.to_dict()["plans"][index].get("maintenance", {}) if scenario.plans else {}
    return with_plan_keys(scenario, index, maintenance=kept | levers)


def without_plan_changes(scenario: Scenario, index: int) -> Scenario:
    """Make a plan the same as current management."""
    keys = dict.fromkeys(("maintenance", "sites", "extra_costs", *LEVERS))
    today = scenario.as_today().model_dump(exclude={"name"})
    return with_plan_keys(scenario, index, **keys | today)


def without_lever(scenario: Scenario, index: int, name: str) -> Scenario:
    """Take an added lever out of a plan everywhere. If it is used today, the plan stops it."""
    plan = scenario.plans[index] if scenario.plans else Plan(name=NEW_PLAN)
    maintenance = plan.maintenance and plan.maintenance.with_levers({name: None})
    by_site = {site: own.with_levers({name: None}) for site, own in plan.by_site().items()}
    keys = {name: 0 if name in used_so_far(scenario) else None, "maintenance": maintenance}
    return with_plan_keys(scenario, index, **keys, sites=plan.with_sites(by_site).sites)


def with_start_ages(scenario: Scenario, shares: list[float]) -> Scenario:
    """Take six shares of which one has changed, and rescale others so that they add up to 1.

    The older classes make room, so that shares typed from the youngest up all stay as typed.
    Where they cannot, all the other classes do.
    """
    pairs = enumerate(zip(shares, scenario.start_ages, strict=True))
    changed = next((age for age, (new, old) in pairs if new != old), 0)
    free = range(changed + 1, len(shares))
    adjust = list(free) if free and sum(shares[: changed + 1]) <= 1 + 1e-9 else None
    adjust = adjust or [age for age in range(len(shares)) if age != changed]
    room = max(1 - sum(share for age, share in enumerate(shares) if age not in adjust), 0)
    total = sum(shares[age] for age in adjust)
    fitted = list(shares)
    for age in adjust:
        fitted[age] = round(room * (shares[age] / total if total else 1 / len(adjust)), 10)
    return scenario.replace(start_ages=fitted)


def population_as_counts(scenario: Scenario) -> Counts:
    """A table whose one count is the scenario's population, in its first year."""
    low, high = scenario.population_range or (0, 0)
    row = Counted(
        year=scenario.start_year or _ANY_YEAR,
        count=scenario.population,
        se=(high - low) / (2 * 1.96) or None,
        goslings=scenario.goslings,
    )
    return Counts(rows=(row,), with_goslings=is_with_goslings(scenario))


def with_first_count(scenario: Scenario) -> Scenario:
    """Give a program, or linked sites, with no counts a first one, so that work can join it."""
    if scenario.counts or not (scenario.program or scenario.sites):
        return scenario
    first = population_as_counts(scenario)
    return scenario.replace(counts=first.model_copy(update={"source": _SOURCE}))
