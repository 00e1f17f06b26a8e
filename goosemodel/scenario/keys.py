"""The keys of a scenario, each declared once with its type, field, default and ``Use``.

The file check, the workbook, the report's appendix, a site's own keys, the estimate's digest and
the docs all follow from ``Keys``. docs/contributing.md shows how to add one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, TypeAdapter, field_validator

from goosemodel.fields import Field, Record, at_most, describe
from goosemodel.monthly.inputs import Seasons
from goosemodel.results import RATES, SITE
from goosemodel.scenario import parameters as p
from goosemodel.scenario.costs import Costs, Nuisance, Returning
from goosemodel.scenario.history import Counts, DoubtLink, Fitted
from goosemodel.scenario.levels import Share, is_unused
from goosemodel.scenario.lever_kinds import Stage
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.management import Changes, Given, HarvestLine, Management, Plan
from goosemodel.scenario.presets import DEFAULT_PRESET, PRESETS
from goosemodel.scenario.rates import Rates, one_for_each_age
from goosemodel.scenario.site import Estimate, SiteModel

FORMAT = 2

CURRENT = "current"
"""The name that picks current management where a plan's name is expected."""

_AGE_SHARES: TypeAdapter[tuple[float, ...]] = TypeAdapter(
    Annotated[tuple[Annotated[float, p.AGE_SHARE], ...], BeforeValidator(one_for_each_age)]
)

_ROUNDING_IN_SHARES = 0.0301
"""Six shares rounded to whole percents can miss 100% by three points."""


def _low_and_high(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("Give a list of two numbers, the lowest and the highest count.")
    return value


_Range = Annotated[tuple[Annotated[float, p.POPULATION_RANGE], ...], BeforeValidator(_low_and_high)]


def _rule_or_shares(value: object) -> str | tuple[float, ...]:
    if not isinstance(value, list | tuple):
        if rule := p.START_AGES.match(value):
            return rule
        raise ValueError(
            f"{describe(value)} is not one of the choices. Use {p.START_AGES.allowed()}, or a "
            "list of six shares."
        )
    shares = _AGE_SHARES.validate_python(value)
    if abs(sum(shares) - 1) > _ROUNDING_IN_SHARES:
        raise ValueError(
            f"The six shares add up to {sum(shares):.4g} ({sum(shares):.1%}). Make them add "
            "up to 1 (100%)."
        )
    return shares


def _one_share_of_added_levers(levers: Changes) -> Changes:
    for name, levels in levers.named().items():
        if name not in ADDED_LEVERS or len(levels) > 1 or not isinstance(levels[0], Share):
            raise ValueError(f"Give one share for each of any of: {', '.join(ADDED_LEVERS)}.")
    return levers


class Cover(Record):
    """The heading of the report, and what its author says in their own words."""

    title: Annotated[str, p.COVER["title"]] = ""
    organisation: Annotated[str, p.COVER["organisation"]] = ""
    author: Annotated[str, p.COVER["author"]] = ""
    background: Annotated[str, p.OWN_WORDS["background"]] = ""
    recommendation: Annotated[str, p.OWN_WORDS["recommendation"]] = ""


class Showing(Record):
    """The plan on screen and the questions asked of it. ``None`` is the page's usual choice."""

    plan: Annotated[str, p.PLAN_NAME] | None = None
    goal: Annotated[str, p.GOAL] | None = None
    lever: Annotated[str, p.LEVER] | None = None
    best: Annotated[str, p.BEST] | None = None
    no_killing: Annotated[bool, p.NO_KILLING] | None = None
    revise: Annotated[str, p.LEVER] | None = None
    """The lever that next season's work is solved for."""


@dataclass(frozen=True)
class Use:
    """Where a key is listed, and what depends on it."""

    section: str = ""
    """Its heading in the workbook and the appendix. Without one it is in neither."""
    at_sites: Literal["inherited", "own", "in parts"] | None = None
    """A site takes the top level's unless it gives its own; or never does; or does so key by key.
    ``None`` is for the top level alone."""
    in_estimate: bool = False
    """Whether the site model's estimate must be made again when it changes."""
    in_forecast: bool = True


_FLOCK, _GOAL, _MODEL, _NAMES = "The flock", "The goal", "The model", "Names"
_PLACE = Use(_FLOCK, "inherited", in_estimate=True)
_COUNT = Use(_FLOCK, "own", in_estimate=True)
_OBJECTIVE = Use(_GOAL, "own")
_PLANNING = Use(_GOAL, in_forecast=False)
_STRESS = Use("Stress tests", in_forecast=False)
_SETTING = Use(_MODEL, "inherited")
_BIOLOGY = Use(_MODEL, "inherited", in_estimate=True)
_UNLISTED = Use(in_forecast=False)
_Ages = Annotated[str | tuple[float, ...], BeforeValidator(_rule_or_shares)]


class Keys(Record):
    """The top-level keys of a scenario, each checked on its own."""

    format: int = FORMAT
    name: Annotated[str, p.NAME, Use(_FLOCK, in_forecast=False)] = ""
    preset: Annotated[str, p.PRESET, _PLACE] = DEFAULT_PRESET
    population: Annotated[float, p.POPULATION, Use(_FLOCK, in_estimate=True)]
    count_type: Annotated[str, p.COUNT_TYPE, _PLACE] = "spring"
    goslings: Annotated[Annotated[float, p.GOSLINGS] | None, _COUNT] = None
    population_range: Annotated[_Range | None, _COUNT] = None
    refill: Annotated[float, p.REFILL, _PLACE] = 0
    refill_se: Annotated[float, p.SITE_DOUBTS["refill_se"], _PLACE] = 0
    refill_to: Annotated[Annotated[float, p.REFILL_TO] | None, _PLACE] = None
    immigrants: Annotated[float, p.IMMIGRANTS, _PLACE] = 0
    immigrants_se: Annotated[float, p.SITE_DOUBTS["immigrants_se"], _PLACE] = 0
    capacity: Annotated[Annotated[float, p.CAPACITY] | None, _PLACE] = None
    capacity_se: Annotated[float, p.SITE_DOUBTS["capacity_se"], _PLACE] = 0
    nest_reach: Annotated[float, p.NEST_REACH, _PLACE] = 1
    site_model: Annotated[SiteModel | None, Use("The site model", "in parts")] = None
    """``None`` asks what the rates imply, and anything else what will happen to a real flock."""

    objective: Annotated[Annotated[float, p.OBJECTIVE] | None, _OBJECTIVE] = None
    grow_to: Annotated[Annotated[bool, p.GROW_TO] | None, _OBJECTIVE] = None
    stay_below: Annotated[bool, p.STAY_BELOW, _OBJECTIVE] = False
    start_year: Annotated[Annotated[int, p.START_YEAR] | None, Use(_GOAL)] = None
    years: Annotated[int, p.YEARS, Use(_GOAL)] = 10
    deadline: Annotated[Annotated[int, p.DEADLINE] | None, Use(_GOAL)] = None
    wanted_chance: Annotated[float, p.WANTED_CHANCE, _PLANNING] = 0.8
    wanted_growth: Annotated[float, p.WANTED_GROWTH, _PLANNING] = 0.93
    budget: Annotated[Annotated[float, p.BUDGET] | None, _PLANNING] = None

    relocation_return: Annotated[Returning, Use("Relocation", in_estimate=True)] = Returning()
    nuisance: Annotated[Nuisance, Use("Nuisance", in_forecast=False)] = Nuisance()
    costs: Annotated[Costs, Use("Prices", "in parts", in_forecast=False)] = Costs.model_validate({})
    rates: Annotated[Rates, Use("Vital rates", "in parts", in_estimate=True)]
    current: Annotated[Given, Use("", "in parts", in_estimate=True)]
    funded_years: Annotated[Annotated[int, p.FUNDED_YEARS] | None, _STRESS] = None
    stress_refill: Annotated[Annotated[float, p.STRESS_REFILL] | None, _STRESS] = None
    stress_immigrants: Annotated[Annotated[float, p.STRESS_IMMIGRANTS] | None, _STRESS] = None

    model: Annotated[str, p.MODEL, Use(_MODEL)] = "full"
    whole_birds: Annotated[Annotated[bool, p.WHOLE_BIRDS] | None, _SETTING] = None
    start_ages: Annotated[_Ages, _SETTING] = CURRENT
    survival_correlation: Annotated[float, p.SURVIVAL_CORRELATION, _BIOLOGY] = 0.5
    juvenile_harvest_line: Annotated[HarvestLine, _BIOLOGY]
    doubt_link: Annotated[DoubtLink | None, _BIOLOGY] = None
    runs: Annotated[int, p.RUNS, Use(_MODEL)] = 10_000
    seed: Annotated[int, p.SEED, Use(_MODEL)] = 1

    plans: Annotated[tuple[Plan, ...], Use(_NAMES)] = ()
    report: Annotated[Cover, Use(_NAMES, in_forecast=False)] = Cover()
    search_with: Annotated[Changes, AfterValidator(_one_share_of_added_levers), _UNLISTED] = (
        Changes()
    )
    """The added levers that a search may use, each with the most of it."""
    counts: Annotated[Counts | None, Use("", "own")] = None
    fitted: Annotated[tuple[Fitted, ...], at_most(30, "fitted values"), Use("", "inherited")] = ()
    seasons: Annotated[Seasons | None, _UNLISTED] = None
    showing: Annotated[Showing | None, _UNLISTED] = None

    @property
    def basis(self) -> str:
        """The question that results answer: ``SITE`` for a real flock, or else ``RATES``."""
        return SITE if self.site_model else RATES

    @property
    def estimate(self) -> Estimate | None:
        """The site model's estimate of one flock, once it has been made."""
        return self.site_model.estimate if self.site_model else None

    @property
    def nearby(self) -> float | None:
        """The refill that the user gave, by either key. ``None`` is not sure."""
        if self.site_model is None:
            return self.refill
        return (self.refill or None) if self.site_model.nearby is None else self.site_model.nearby

    @property
    def mean_refill(self) -> float:
        """The refill of the average run."""
        return self.estimate.refill if self.estimate else self.nearby or 0

    @property
    def has_whole_birds(self) -> bool:
        """Whether each bird's fate is drawn: as the user chose, or else for a small real flock."""
        if self.whole_birds is None:
            return self.site_model is not None and self.population < p.SMALL_FLOCK
        return self.whole_birds

    @property
    def is_recovery(self) -> bool:
        """Whether the flock is to be at or above its objective.

        If that was not said, it is so for an objective above the flock that the forecast starts at.
        """
        if self.stay_below or self.grow_to is not None:
            return bool(self.grow_to) and not self.stay_below
        counted = self.counts.observed() if self.counts and self.site_model else []
        return (self.objective or 0) > (counted[-1][1] if counted else self.population)

    @property
    def so_far(self) -> Management:
        """What a plan starts from: ``current``, with the hunting and lasting work in the counts.

        The counts' hunting stands in only for the preset's. Their other work is in no plan.
        """
        levers = self.current.complete()
        recent = self.estimate.recent.named() if self.estimate else {}
        facts = {name: x for name, x in recent.items() if LEVERS[name].lasts}
        presets = (Share(rate=PRESETS[self.preset].current["adult_harvest"]),)
        if "adult_harvest" in recent and levers.of("adult_harvest") == presets:
            facts["adult_harvest"] = recent["adult_harvest"]
        return levers.changed_by(Changes().with_levers(facts)) if facts else levers

    @property
    def carried_on(self) -> Changes:
        """The counts' recent work that ``current`` leaves open. Only current practice has it."""
        recent = self.estimate.recent.named() if self.estimate else {}
        is_open = [x for x in PAID_LEVERS if not (self.current.of(x) or LEVERS[x].lasts)]
        return Changes().with_levers(
            {x: recent[x] for x in is_open if not is_unused(recent.get(x, ()))}
        )

    @property
    def today(self) -> Management:
        """All that is done now: ``so_far``, with the work that is ``carried_on``."""
        return self.so_far.changed_by(self.carried_on)

    @property
    def due(self) -> int:
        """The years to the deadline."""
        return self.deadline or self.years

    @property
    def horizon(self) -> int:
        """The years that a forecast covers: ``years``, or up to a later deadline."""
        return max(self.years, self.due)

    @property
    def years_to_plan(self) -> int:
        """The years in which a plan can still do some paid work: those that the totals cover."""
        return self.horizon - min(map(self.years_past, PAID_LEVERS))

    def years_past(self, *levers: str) -> int:
        """How many first years are history for any of these levers, by default the paid ones.

        Only the site model has any: those before its plans start, and those whose work is recorded.
        """
        names, recorded = set(levers or PAID_LEVERS), [0]
        for estimate in self.estimates():
            recorded += [n for n, done in enumerate(estimate.done, 1) if names & settled_by(done)]
        return min(max(self.years_waiting, *recorded), self.horizon - 1)

    @property
    def years_waiting(self) -> int:
        """The years from the last count until the plans start."""
        first = self.site_model.plans_from if self.site_model else None
        return max(first - self.start_year, 0) if first and self.start_year else 0

    def estimates(self) -> list[Estimate]:
        """The estimate of each site that has one."""
        return [self.estimate] if self.estimate else []

    def recent_work(self) -> list[Changes]:
        """What the counts record lately, at each site that has an estimate."""
        return [estimate.recent for estimate in self.estimates()]

    @field_validator("plans", mode="before")
    @classmethod
    def _few_and_named(cls, plans: object) -> list[object]:
        if not isinstance(plans, list | tuple):
            raise ValueError('Give a list of plans, such as [{"name": "Round-up", "cull": 0.2}].')
        if len(plans) > p.MAX_PLANS:
            raise ValueError(f"There are {len(plans):,} plans. Keep at most {p.MAX_PLANS}.")
        return [
            {"name": f"Plan {number}", **plan} if isinstance(plan, Mapping) else plan
            for number, plan in enumerate(plans, 1)
        ]


def settled_by(done: Changes) -> set[str]:
    """The levers that a year's record decides. Once its round-up is over, so is all paid work
    that comes no earlier in the year.
    """
    names = set(done.named())
    names |= {name for name, lever in LEVERS.items() if lever.follows in names}
    if "cull" in names:
        names |= {x for x in PAID_LEVERS if x not in TAKING or TAKING[x].stage is not Stage.NESTING}
    return names


def _declared(annotation: Any) -> Iterator[Any]:
    """A type and all that is nested in it, with its ``Annotated`` extras."""
    yield annotation
    for inner in get_args(annotation):
        yield from _declared(inner)


def fields_of(record: type[Record]) -> dict[str, Field]:
    """The field of each key of a record that holds one value, or a list of one kind."""
    found = {}
    for key, declared in record.model_fields.items():
        parts = _declared(declared.rebuild_annotation())
        if field := next((part for part in parts if isinstance(part, Field)), None):
            found[key] = field
    return found


USES = {
    key: use
    for key, declared in Keys.model_fields.items()
    for use in declared.metadata
    if isinstance(use, Use)
}
BY_KEY: dict[str, Field] = {
    **fields_of(Keys),
    "start_ages": p.START_AGES,
    **fields_of(HarvestLine),
    **p.RATES,
    "breeding_propensity": p.BREEDING_PROPENSITY,
    **{name: lever.field for name, lever in LEVERS.items()},
    **fields_of(Costs),
    **fields_of(Cover),
    **fields_of(Nuisance),
    **fields_of(SiteModel),
    "with_goslings": p.WITH_GOSLINGS,
    "harvest_gaps": p.HARVEST_GAPS,
    "mixing": p.MIXING,
    "site_correlation": p.SITE_CORRELATION,
}
"""The field of each key that has a label, wherever in a scenario it is."""
