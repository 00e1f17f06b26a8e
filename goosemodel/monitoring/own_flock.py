"""How a scenario becomes the user's own: three answers, or a table of counts or of sites."""

from collections.abc import Mapping, Sequence
from typing import Any

from goosemodel.monitoring.latest_count import at_latest_count, dated
from goosemodel.monitoring.update import ready
from goosemodel.scenario import edits, site_edits
from goosemodel.scenario.edits import as_real_flock
from goosemodel.scenario.examples import OWN_FLOCK, example_in, without_example
from goosemodel.scenario.history import SIMULATED
from goosemodel.scenario.schema import Scenario

OWN_SITES = "My sites"


def first_flock(count: float, count_type: str, trend: str, goal: float | None) -> Scenario:
    """A park's or a town's flock, from the three things that its manager knows.

    A goal above the count is one to stay below: nobody comes this way to breed geese.
    """
    flock = Scenario(
        name=OWN_FLOCK, population=count, count_type=count_type, site_model={"trend": trend}
    )
    return ready(dated(edits.with_objective(flock, goal)))


def with_new_counts(scenario: Scenario) -> Scenario:
    """Follow counts that have just been put in. In an example's place they are a real flock's."""
    if example_in(scenario):
        scenario = as_real_flock(without_example(scenario))
    if scenario.counts and scenario.name in (OWN_FLOCK, SIMULATED):
        simulated = scenario.counts.source == SIMULATED
        scenario = scenario.replace(name=SIMULATED if simulated else OWN_FLOCK)
    return ready(scenario) if scenario.site_model else at_latest_count(scenario)


def for_a_table(scenario: Scenario, names: Sequence[str]) -> Scenario:
    """The scenario to which a table of these sites is given. An example takes only its own."""
    is_known = all(site_edits.site_named(scenario, name) for name in names)
    return scenario if is_known else _own(scenario)


def with_listed_sites(
    scenario: Scenario, rows: Sequence[Mapping[str, Any]], renamed: Mapping[str, str] | None = None
) -> Scenario:
    """Make these the sites. If none was here before, they are the user's own and no example's."""
    known = {(renamed or {}).get(site.name, site.name) for site in scenario.sites}
    if known & {row["name"] for row in rows}:
        return site_edits.with_sites(scenario, rows, renamed)
    return ready(site_edits.with_sites(_own(scenario), rows))


def with_counted_sites(
    scenario: Scenario, by_site: Mapping[str, Sequence[Mapping[str, float]]], **about: Any
) -> Scenario:
    """Add yearly rows to the sites, and add any site that is new. A site that they omit stays.

    If they name none of the present sites, theirs take the place of those.
    """
    new = [name for name in by_site if site_edits.site_named(scenario, name) is None]
    if len(new) == len(by_site):
        scenario = _own(scenario)
    rows: list[dict[str, Any]] = [
        {"name": x.name} for x in scenario.sites if len(new) < len(by_site)
    ]
    for name in new:
        counts = [row["count"] for row in by_site[name] if "count" in row]
        rows.append({"name": name, "population": counts[-1] if counts else 0})
    with_sites = site_edits.with_sites(scenario, rows) if new else scenario
    return with_new_counts(site_edits.with_site_rows(with_sites, by_site, **about))


def _own(scenario: Scenario) -> Scenario:
    if example_in(scenario) and scenario.sites:
        kept = scenario.model_dump(mode="json", include={"costs", "report", "years", "seed"})
        scenario = dated(Scenario(**kept, name=OWN_SITES, population=0))
    elif example_in(scenario):
        scenario = without_example(scenario).replace(
            refill=0, model="full", site_model={}, count_type="spring"
        )
    return scenario.replace(name=OWN_SITES) if scenario.name == OWN_FLOCK else scenario
