"""Linked sites for the speed benchmark."""

from typing import Any

from goosemodel import Scenario, adopt, update
from goosemodel.monitoring.program.seasons import with_season, with_site_seasons
from goosemodel.scenario.site_edits import with_sites

ONE_PARK = Scenario(
    model="full", population=200, refill=0.2, plans=[{"cull": 0.2, "nest_treatment": 0.5}]
)


def parks(count: int, **keys: Any) -> Scenario:
    """So many parks of 200 geese on average, among which a tenth of the young choose afresh."""
    sites = [{"name": f"Park {n}", "population": 20 + 360 * n // (count - 1)} for n in range(count)]
    return ONE_PARK.replace(**{"sites": sites, "mixing": "little", **keys})


def city(count: int) -> Scenario:
    """So many real parks of 30 to 230 geese, to be cut by 40%, with the page's runs."""
    sizes = [30 + 200 * n // (count - 1) for n in range(count)]
    rows = [{"name": f"Park {n}", "population": size} for n, size in enumerate(sizes)]
    keys = {"site_model": {}, "whole_birds": True, "objective": 0.6 * sum(sizes)}
    return with_sites(Scenario(population=sum(sizes), **keys), rows)


def a_year_on(scenario: Scenario) -> Scenario:
    """The scenario with its first plan adopted, and the next year's count and cull recorded."""
    program = adopt(scenario.replace(start_year=2030))
    cells = {x.name: {"count": x.population, "removed": x.population // 4} for x in scenario.sites}
    if cells:
        return update(with_site_seasons(program, 2031, cells))
    return update(with_season(program, 2031, {"count": 170, "removed": 40}))
