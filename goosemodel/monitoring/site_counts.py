"""Make linked sites' counts whole: totals shared out, and a row for every site where it is due."""

import numpy as np

from goosemodel.engine.forecast import forecast
from goosemodel.planning.variants import continuous
from goosemodel.runs.arrays import Array
from goosemodel.scenario.basis import rests_on
from goosemodel.scenario.edits import population_as_counts
from goosemodel.scenario.history import SHARES, WORK
from goosemodel.scenario.keys import CURRENT
from goosemodel.scenario.levers import LEVER_OF
from goosemodel.scenario.linked import counts as site_counts
from goosemodel.scenario.linked.counts import ADDED_UP, Rows
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.schema import Scenario

_FEW_RUNS = 300


def with_whole_counts(scenario: Scenario) -> Scenario:
    """Give every site counts, if there are any, and bring the totals into line with them.

    A total that no site has a part of is shared in proportion to the sites' expected flocks. Where
    some sites record a year's work, the others did none.
    """
    each = flocks(scenario)
    own, totals = (
        [site_counts.rows_of(x.counts) for x in each],
        site_counts.rows_of(scenario.counts),
    )
    counted = [year for rows in (totals, *own) for year, x in rows.items() if "count" in x]
    if not counted:
        return scenario
    start = scenario.start_year or max(counted)
    if start <= max(counted) and _is_a_count(scenario, totals.get(start, {}), own):
        for flock, rows in zip(each, own, strict=True):
            if all(year > start for year in rows if "count" in rows[year]):
                rows[start] = _population(flock) | rows.get(start, {})
    _share_out(scenario, totals, own)
    for flock, rows in zip(each, own, strict=True):
        if not any("count" in cells for cells in rows.values()):
            rows.setdefault(min(start, max(counted)), {}).update(_population(flock))
    for year, key in {(x, key) for rows in own for x in rows for key in rows[x] if key in WORK}:
        alike = {other for other in WORK if LEVER_OF[other] == LEVER_OF[key]}
        for cells in (rows.setdefault(year, {}) for rows in own):
            if not alike & cells.keys():
                cells[key] = 0

    sites = []
    for site, flock, rows in zip(scenario.sites, each, own, strict=True):
        like = flock.counts or scenario.counts or population_as_counts(flock)
        about = like.model_dump(include={"source", "with_goslings"})
        if flock.counts is None and len({x.count_type for x in each}) > 1:
            about["with_goslings"] = flock.count_type == "summer_total"
        sites.append(site_counts.with_rows(site, rows, **about))
    whole = scenario.replace(sites=sites)
    return whole.replace(sites=whole.sites, counts=site_counts.totals(whole))


def _is_a_count(scenario: Scenario, total: dict[str, float], own: list[Rows]) -> bool:
    """Whether the sites' populations stand as counts of the first year, where they have no other.

    They do for a program, after an update without counts, and where some site has nothing else.
    A ``total`` of that year that the user gave takes their place.
    """
    has_counts = [any("count" in cells for cells in rows.values()) for rows in own]
    estimates = scenario.estimates()
    was_used = scenario.program or any(rests_on(x, None) for x in estimates)
    is_given = total.get("count") not in (None, scenario.population) and "filled" not in total
    return bool(was_used or len(set(has_counts)) > 1) and not is_given


def _population(flock: Scenario) -> dict[str, float]:
    return population_as_counts(flock).rows[0].model_dump(exclude={"year"})


def _share_out(scenario: Scenario, totals: Rows, own: list[Rows]) -> None:
    unshared = [
        (year, key)
        for year, cells in totals.items()
        for key in cells.keys() & {*ADDED_UP, *SHARES}
        if not any(key in rows.get(year, {}) for rows in own)
    ]
    if not unshared:
        return
    expected = _expected_flocks(scenario)
    for year, key in unshared:
        number = min(max(year - (scenario.start_year or year), 0), len(expected) - 1)
        weights = expected[number] * _may_have_had(scenario, key)
        for rows, weight in zip(own, weights / weights.sum(), strict=True):
            share = 1 if key in SHARES else weight
            rows.setdefault(year, {})[key] = round(float(totals[year][key] * share), 6)


def _may_have_had(scenario: Scenario, key: str) -> Array:
    """1 for each site at which that kind of work is allowed, or for all if none is."""
    allowed = np.array([LEVER_OF.get(key) in site.methods for site in scenario.sites], float)
    return allowed if allowed.any() else allowed + 1


def _expected_flocks(scenario: Scenario) -> Array:
    """The mean flocks as ``[year, site]``: as adopted, or else under management so far."""
    counted = np.array([[site.population + 1e-9 for site in scenario.sites]])
    if any(flock.site_model and flock.estimate is None for flock in flocks(scenario)):
        return counted
    few = continuous(scenario).model_copy(update={"runs": _FEW_RUNS})
    adopted = scenario.program and scenario.program.latest.plan.name
    plan = adopted if adopted in [x.name for x in scenario.plans] else CURRENT
    means = [[spring.mean for spring in site.years[1:]] for site in forecast(few, plan).sites]
    return np.vstack([counted, np.array(means).T + 1e-9])
