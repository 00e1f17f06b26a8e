"""Two things that go wrong: the money runs out, and more geese move in than was assumed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from goosemodel.engine.model import FlockModel, Model, build_model
from goosemodel.engine.start import first_goslings
from goosemodel.planning.compare import Outcome, outcomes_of
from goosemodel.planning.variants import full_model
from goosemodel.progress import Progress, silent
from goosemodel.scenario.levels import NONE, in_year
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.flocks import at_every_site, flocks, with_flocks, with_mean_refill
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.schema import Scenario

FUNDING, NEWCOMERS = "funding", "newcomers"
_CLEARLY = 0.03
"""Flocks closer than this share, or than one bird, are level in a ranking."""


@dataclass(frozen=True)
class StressTest:
    """Each plan's outcome as it stands, and when one thing goes wrong."""

    kind: str
    before: tuple[Outcome, ...]
    after: tuple[Outcome, ...]
    places_before: tuple[int, ...]
    """1 for the plan that ends with the smallest median flock, or for a recovery the largest."""
    places_after: tuple[int, ...]
    overtaken: tuple[tuple[int, int], ...]
    """Pairs of plans, by index, of which the first was clearly ahead and is now clearly behind."""


def funded_years(scenario: Scenario) -> int:
    """The years of money in the stress test: by default a third, to show what follows."""
    given = scenario.funded_years
    return max(scenario.horizon // 3, 1) if given is None else given


def with_more_geese(scenario: Scenario) -> Scenario:
    """The stressed scenario: by default 20 points more refill, and twice the newcomers."""
    more, given = at_every_site(scenario, _with_more_geese), scenario.stress_immigrants
    if given is None or not scenario.sites:
        return more
    # At linked sites the newcomers are a total, shared by the counts.
    each = flocks(more)
    parts = [given * (x.population + 1) / (scenario.population + len(each)) for x in each]
    return with_flocks(
        more, [x.model_copy(update={"immigrants": y}) for x, y in zip(each, parts, strict=True)]
    )


def _with_more_geese(scenario: Scenario) -> Scenario:
    refill, immigrants = scenario.stress_refill, scenario.stress_immigrants
    if refill is None:
        refill = min(round(scenario.mean_refill + 0.2, 10), 1)
    more = {"immigrants": 2 * scenario.immigrants if immigrants is None else immigrants}
    return with_mean_refill(full_model(scenario), refill).model_copy(update=more)


def stress_test(
    scenario: Scenario, before: Sequence[Outcome], kind: str, progress: Progress = silent
) -> StressTest:
    """Run every plan under one stress. ``before`` holds their outcomes as they stand."""
    after = outcomes_of([_STRESSES[kind](scenario, plan) for plan in scenario.plans], progress)
    pairs = permutations(range(len(after)), 2)
    return StressTest(
        kind,
        tuple(before),
        tuple(after),
        _places(before),
        _places(after),
        tuple(
            (a, b) for a, b in pairs if _ahead(before[a], before[b]) & _ahead(after[b], after[a])
        ),
    )


def _unfunded(scenario: Scenario, plan: Plan) -> Model:
    """The plan with all paid work ended. Hunting costs nothing, so it goes on."""
    model, years = build_model(scenario, plan), scenario.years_past() + funded_years(scenario)
    sites = tuple(_stopped(site, years) for site in model.sites)
    return replace(model, sites=sites, funded_until=years)


def _stopped(model: FlockModel, years: int) -> FlockModel:
    def stopped(levers: Management) -> Management:
        funded = {n: [in_year(levers.of(n), year) for year in range(years)] for n in PAID_LEVERS}
        return levers.with_levers({name: (*levels, *NONE) for name, levels in funded.items()})

    maintenance = model.maintenance and stopped(model.maintenance)
    levers = stopped(model.management)
    goslings = (
        model.first_goslings if years else first_goslings(model.scenario, levers, model.start)
    )
    return replace(model, management=levers, maintenance=maintenance, first_goslings=goslings)


_STRESSES: dict[str, Callable[[Scenario, Plan], Model]] = {
    FUNDING: _unfunded,
    NEWCOMERS: lambda scenario, plan: build_model(with_more_geese(scenario), plan),
}


def _ahead(one: Outcome, other: Outcome) -> bool:
    ours, theirs = one.final_population.median, other.final_population.median
    lead = ours - theirs if one.objective and one.objective.recovery else theirs - ours
    return lead > max(_CLEARLY * max(ours, theirs), 1)


def _places(outcomes: Sequence[Outcome]) -> tuple[int, ...]:
    return tuple(1 + sum(_ahead(other, one) for other in outcomes) for one in outcomes)
