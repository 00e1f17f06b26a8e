"""A scenario and one of its plans, made ready to run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from goosemodel.engine import site_cautions
from goosemodel.engine import start as starting
from goosemodel.engine.draws import RateDraws
from goosemodel.engine.flock import Traits, on_line
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.objective import Goal
from goosemodel.engine.start import Start
from goosemodel.runs.arrays import Array, PerRun
from goosemodel.scenario.cautions import about_the_links, cautions, gathered
from goosemodel.scenario.levels import NONE, Share
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.linked.flocks import each_flock, shares_moving
from goosemodel.scenario.linked.plans import site_plans
from goosemodel.scenario.management import Management, Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import example_data

MATRIX_NOTE = (
    "The settled ages, the sensitivities and λ at average rates or in a single year describe a "
    "simpler flock than this one: closed, uncrowded, and always under the plan's last levels, with "
    "numbers taken as shares of the starting flock."
)
UNTOUCHED = {key: 0.0 for x in TAKING.values() if x.pricing for key in x.share_keys.values()}
"""The inputs of a matrix that say that the program does no work."""


@dataclass(frozen=True)
class FlockModel:
    """All that one site's runs need that does not depend on chance."""

    scenario: Scenario
    plan: Plan
    management: Management
    """Current management with the plan's changes."""
    maintenance: Management | None
    """What takes its place in years that start at the objective, if anything does."""
    goal: Goal | None
    breeding_propensity: tuple[float, ...]
    """The share that nests, of each of six age classes, or SPRAG's two."""
    start: Start
    first_goslings: float | None
    """The first summer's young where they were counted, and otherwise ``None``."""
    arrival_ages: Array | None
    """The share of newcomers in each age class, or ``None`` for a closed flock."""
    pooled: frozenset[str] = frozenset()
    pooled_at_objective: frozenset[str] = frozenset()
    """For a linked site, the levers whose numbers are its part of a total."""

    @cached_property
    def lasting(self) -> dict[str, float]:
        """The mean vital rates, and the levers as they end up: what the matrix results describe."""
        return starting.mean_values(self.scenario, self.management, self.start)

    @property
    def mean_matrix(self) -> Matrix:
        """The matrix of an average year, under the plan's last levels."""
        return Matrix.of(self.lasting, self.breeding_propensity)

    @property
    def refill_to(self) -> float:
        """The spring flock that neighbours refill towards: as given, or else the starting one."""
        given = self.scenario.refill_to
        return self.start.size if given is None else given

    def one_random_year(self, draws: RateDraws, traits: Traits | None = None) -> dict[str, PerRun]:
        """A matrix's inputs for each run: ``lasting``, drawn wherever a rate or lever swings."""
        values: dict[str, PerRun] = {**self.lasting, **draws.in_year(0)}
        values = traits.applied_to(values) if traits else values
        for name, lever in TAKING.items():
            last = self.management.of(name)[-1:]
            if lever.follows and not last:
                values[name] = on_line(self.scenario.juvenile_harvest_line, values[lever.follows])
            elif isinstance(last[0], Share) and last[0].sd:
                share = np.minimum(
                    draws.lever(name, last[0], 0), most_possible(self.scenario, name)
                )
                for group, key in lever.share_keys.items():
                    values[key] = share * (1 - self.scenario.relocation_return.after(lever, group))
        return values

    def warnings(self, subject: str, *, is_linked: bool) -> tuple[str, ...]:
        """Sentences about input that is possible but odd, which call the result ``subject``."""
        found = cautions(self.scenario, self.management, self.start.size, subject, is_linked)
        found += tuple(site_cautions.about_the_counts(self.scenario))
        found += tuple(site_cautions.conflicts(self.scenario, self.start))
        if self.scenario.fitted and (example := example_data(self.scenario)):
            found += (example,)
        if self.scenario.goslings and self.scenario.today.of("nest_treatment")[-1:] != NONE:
            today = starting.mean_values(self.scenario, self.scenario.today, self.start)
            if today["nest_treatment"] == 1:
                found += (
                    "Goslings were counted, yet management so far treats every nest that a flock "
                    "this size is expected to have. Check the nests treated and the count.",
                )
        return found

    def notes(self) -> Iterator[str]:
        """How to read any result of this model."""
        scenario = self.scenario
        yield from site_cautions.past_note(scenario)
        if self.start.treatment_capped:
            most = f"{starting.MOST_STARTING_TREATMENT:.0%}"
            yield (
                f"Above {most} nest treatment a settled flock has almost no young birds, so the "
                f"starting ages are those at {most}."
            )
        if scenario.model == "sprag":
            yield (
                "SPRAG mode follows the description in Beston et al. (2016); it has not been "
                "checked against the workbook itself."
            )

    def matrix_notes(self) -> Iterator[str]:
        """How to read the results that come from one matrix."""
        is_open = self.arrival_ages is not None or self.scenario.capacity is not None
        if (
            is_open
            or self.maintenance
            or self.management.has_counts
            or not self.management.constant
        ):
            left_out = " Its levels at the objective are left out." if self.maintenance else ""
            yield MATRIX_NOTE + left_out


@dataclass(frozen=True)
class Model:
    """A plan for a region of one or more sites. Its levers and goal are those of the total."""

    scenario: Scenario
    plan: Plan
    management: Management
    maintenance: Management | None
    goal: Goal | None
    sites: tuple[FlockModel, ...]
    funded_until: int | None = None
    """In a stress test, the first year without money for the plan's extra costs."""

    @cached_property
    def start(self) -> Start:
        """The first spring at all the sites together."""
        sizes = [site.start.size for site in self.sites]
        ages = [site.start.ages for site in self.sites]
        return Start(sum(sizes), np.average(ages, axis=0, weights=sizes if any(sizes) else None))

    def warnings(self, subject: str = "this forecast") -> tuple[str, ...]:
        """Sentences about input that is possible but odd, which call the result ``subject``."""
        is_linked = len(self.sites) > 1
        by_site = {x.scenario.name: x.warnings(subject, is_linked=is_linked) for x in self.sites}
        return (*gathered(by_site), *about_the_links(self.scenario, self.plan))

    def notes(self) -> Iterator[str]:
        """How to read any result of this model."""
        return gathered({site.scenario.name: tuple(site.notes()) for site in self.sites})

    def matrix_notes(self) -> Iterator[str]:
        """How to read the results that come from one matrix."""
        return islice((note for site in self.sites for note in site.matrix_notes()), 1)


def most_possible(scenario: Scenario, lever: str) -> float:
    """The largest share that a lever can take: all the birds, or the nests within reach."""
    if lever not in TAKING or Group.NESTS not in TAKING[lever].takes:
        return 1
    own = (site.given().get("nest_reach", scenario.nest_reach) for site in scenario.sites)
    return float(max(own)) if scenario.sites else scenario.nest_reach


def build_model(scenario: Scenario, plan: Plan) -> Model:
    """Work out a plan's levers and goal, and each site's starting flock."""
    each = each_flock(scenario)
    if any(flock.has_whole_birds for flock in each) and shares_moving(scenario).any():
        # Sites that exchange geese all count whole birds, if any of them does.
        each = tuple(flock.model_copy(update={"whole_birds": True}) for flock in each)
    sites = tuple(
        replace(
            flock_model(flock, part.plan),
            pooled=part.pooled,
            pooled_at_objective=part.pooled_at_objective,
        )
        for flock, part in zip(each, site_plans(scenario, plan), strict=True)
    )
    return Model(scenario, plan, *_levers(scenario, plan), Goal.of(scenario), sites)


def flock_model(scenario: Scenario, plan: Plan) -> FlockModel:
    """Work out a plan's levers, goal and starting flock, for a scenario of one flock."""
    (management, maintenance), goal = _levers(scenario, plan), Goal.of(scenario)
    start = starting.find_start(scenario, management)
    starts_there = goal is not None and goal.met(np.array(start.size))
    at_first = maintenance if maintenance and starts_there else management
    goslings = starting.first_goslings(scenario, at_first, start)

    is_open = scenario.immigrants or scenario.refill or scenario.site_model
    arrival_ages = neighbours_ages(scenario, start) if is_open else None

    breeding = scenario.rates.breeding_propensity
    if scenario.model == "sprag":
        lasting = starting.mean_values(scenario, management, start)
        breeding = _two_stage_breeding(Matrix.of(lasting, breeding))
        start = replace(start, ages=np.array([start.ages[0], start.ages[1:].sum()]))
    return FlockModel(
        scenario, plan, management, maintenance, goal, breeding, start, goslings, arrival_ages
    )


def _levers(scenario: Scenario, plan: Plan) -> tuple[Management, Management | None]:
    """The plan's levers, and any others for years that start at the objective."""
    management = scenario.so_far.changed_by(plan)
    return management, management.changed_by(plan.maintenance) if plan.maintenance else None


def neighbours_ages(scenario: Scenario, start: Start) -> Array:
    """The age shares of geese that move in, which are hunted as these are and otherwise left be."""
    values = starting.mean_values(scenario, scenario.today, start)
    return starting.settled_ages(scenario, values | UNTOUCHED)


def _two_stage_breeding(six_stage: Matrix) -> tuple[float, float]:
    """Weight the adults' breeding by their stable ages, so that both models grow alike."""
    yearling, *adults = six_stage.breeding_propensity
    weights = six_stage.stable_ages()[1:]
    return yearling, float(np.average(adults, weights=weights)) if weights.any() else adults[0]
