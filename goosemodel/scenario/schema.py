"""The scenario: everything that a result depends on."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, TypeAdapter, ValidationError, field_validator

from goosemodel.errors import InputError, Problem, quoted
from goosemodel.fields import Record, at_most, describe
from goosemodel.monthly.inputs import Seasons
from goosemodel.scenario import parameters as p
from goosemodel.scenario.conflicts import conflicts
from goosemodel.scenario.costs import Costs
from goosemodel.scenario.history import Counts, DoubtLink, Fitted
from goosemodel.scenario.management import HarvestLine, Levers, Plan
from goosemodel.scenario.presets import DEFAULT_PRESET, fill_from_preset
from goosemodel.scenario.problems import explain
from goosemodel.scenario.rates import Rates, one_for_each_age

FORMAT = 1
CURRENT = "current"
"""The name that picks current management where a plan's name is expected."""

_NOT_IN_A_FORECAST = (
    *("name", "costs", "deadline", "wanted_chance", "wanted_growth", "budget"),
    *("funded_years", "stress_refill", "stress_immigrants", "report", "counts", "fitted"),
    "seasons",
)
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


class Cover(Record):
    """The heading of the report."""

    title: Annotated[str, p.COVER["title"]] = ""
    organisation: Annotated[str, p.COVER["organisation"]] = ""
    author: Annotated[str, p.COVER["author"]] = ""


class Scenario(Record):
    """A flock, its vital rates, its management so far and any plans. Immutable.

    Takes the keys of a scenario file (docs/scenario-file.md) and fills what is left out from the
    preset. Raises ``InputError`` for anything it cannot use.

    >>> Scenario(population=400, objective=150, plans=[{"name": "Oil", "nest_treatment": 0.7}])
    """

    format: int = FORMAT
    name: Annotated[str, p.NAME] = ""
    preset: Annotated[str, p.PRESET] = DEFAULT_PRESET
    population: Annotated[float, p.POPULATION]
    count_type: Annotated[str, p.COUNT_TYPE] = "spring"
    goslings: Annotated[float, p.GOSLINGS] | None = None
    population_range: _Range | None = None
    objective: Annotated[float, p.OBJECTIVE] | None = None
    stay_below: Annotated[bool, p.STAY_BELOW] = False
    start_year: Annotated[int, p.START_YEAR] | None = None
    years: Annotated[int, p.YEARS] = 10
    runs: Annotated[int, p.RUNS] = 10_000
    seed: Annotated[int, p.SEED] = 1
    model: Annotated[str, p.MODEL] = "full"
    start_ages: str | tuple[float, ...] = CURRENT
    survival_correlation: Annotated[float, p.SURVIVAL_CORRELATION] = 0.5
    immigrants: Annotated[float, p.IMMIGRANTS] = 0
    refill: Annotated[float, p.REFILL] = 0
    refill_to: Annotated[float, p.REFILL_TO] | None = None
    capacity: Annotated[float, p.CAPACITY] | None = None
    immigrants_se: Annotated[float, p.SITE_DOUBTS["immigrants_se"]] = 0
    refill_se: Annotated[float, p.SITE_DOUBTS["refill_se"]] = 0
    capacity_se: Annotated[float, p.SITE_DOUBTS["capacity_se"]] = 0
    doubt_link: DoubtLink | None = None
    whole_birds: Annotated[bool, p.WHOLE_BIRDS] = False
    nest_reach: Annotated[float, p.NEST_REACH] = 1
    rates: Rates
    juvenile_harvest_line: HarvestLine
    current: Levers
    plans: tuple[Plan, ...] = ()
    costs: Costs = Costs.model_validate({})
    deadline: Annotated[int, p.DEADLINE] | None = None
    wanted_chance: Annotated[float, p.WANTED_CHANCE] = 0.8
    wanted_growth: Annotated[float, p.WANTED_GROWTH] = 0.93
    budget: Annotated[float, p.BUDGET] | None = None
    funded_years: Annotated[int, p.FUNDED_YEARS] | None = None
    stress_refill: Annotated[float, p.STRESS_REFILL] | None = None
    stress_immigrants: Annotated[float, p.STRESS_IMMIGRANTS] | None = None
    report: Cover = Cover()
    counts: Counts | None = None
    seasons: Seasons | None = None
    fitted: Annotated[tuple[Fitted, ...], at_most(30, "fitted values")] = ()

    def __init__(self, /, **keys: Any) -> None:
        _check_format(keys.get("format", FORMAT))
        try:
            super().__init__(**fill_from_preset(keys))
        except ValidationError as error:
            raise InputError(*explain(error, keys, Scenario)) from None
        if found := list(conflicts(self)):
            raise InputError(*found)

    @property
    def due(self) -> int:
        """The years to the deadline."""
        return self.deadline or self.years

    def to_dict(self) -> dict[str, Any]:
        """Every value, as a saved file holds them."""
        return self.model_dump(mode="json")

    def replace(self, **keys: Any) -> Self:
        """A checked copy with these top-level keys replaced."""
        # The largest records that stay as they are need no second check.
        kept = {key: getattr(self, key) for key in ("rates", "current", "costs", "counts")}
        return type(self)(**{**self.model_dump(mode="json", exclude=set(kept)), **kept, **keys})

    def for_forecasts(self, plan: Plan | None) -> Self:
        """With only this plan and nothing that a forecast ignores, to key a cache by."""
        unused = {key: type(self).model_fields[key].default for key in _NOT_IN_A_FORECAST}
        return self.model_copy(update=unused | {"plans": (plan,) if plan and self.plans else ()})

    def find_plan(self, name: str | None = None) -> Plan:
        """The plan of that name; by default the first, or current management where none exists."""
        for plan in self.plans:
            if name in (None, plan.name):
                return plan
        if name in (None, CURRENT):
            return Plan(name=CURRENT)
        names = dict.fromkeys([*(plan.name for plan in self.plans), CURRENT])
        choices = ", ".join(quoted(name, p.PLAN_NAME.longest) for name in names)
        raise InputError(Problem(f"None is named {quoted(name)}. Use one of {choices}.", "plan"))

    @field_validator("start_ages", mode="before")
    @classmethod
    def _rule_or_shares(cls, value: object) -> str | tuple[float, ...]:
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


def _check_format(given: object) -> None:
    """Comes first, as a newer file's other keys would only give misleading messages."""
    if isinstance(given, bool) or not isinstance(given, int | float) or given != FORMAT:
        newer = isinstance(given, int | float) and given > FORMAT
        remedy = (
            "This scenario comes from a newer goosemodel. Update goosemodel to open it."
            if newer
            else f"Write {FORMAT}, without quotation marks."
        )
        message = f"This version reads format {FORMAT}, not {describe(given)}. {remedy}"
        raise InputError(Problem(message, "format"))
