"""The record of a program: each plan that was adopted, with the forecast made for it that day."""

import datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_serializer, model_validator

from goosemodel.fields import (
    MAX_YEARS,
    Number,
    Record,
    Switch,
    Text,
    at_most,
    calendar_year,
    share,
    with_fields,
)
from goosemodel.scenario.conflicts import every_conflict
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.levers import ACTIONS
from goosemodel.scenario.linked.flocks import each_flock, is_with_goslings
from goosemodel.scenario.linked.keys import LinkedKeys
from goosemodel.scenario.management import MOST_LINKED, ExtraCost, Plan

MOST_ADOPTIONS = 40

_FROZEN = "Frozen forecast", "Written when a plan is adopted."
_Amount = Annotated[float, Number(*_FROZEN, "", 0, 1e300)]
_Year = Annotated[int, calendar_year(*_FROZEN)]


def _is_a_date(text: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError("This is not a date. Write it like 2027-03-15.") from None


class FrozenInterval(Record):
    """The mean of the runs, and the range that held the middle 95% of them."""

    mean: _Amount
    low: _Amount
    high: _Amount


class FrozenSpread(FrozenInterval):
    """An interval, with the median and the range that held the middle half."""

    median: _Amount
    lower_quartile: _Amount
    upper_quartile: _Amount


@with_fields(dict.fromkeys(ACTIONS, (FrozenInterval | None, None)))
class FrozenYear(Record):
    """One year as it was foreseen. The last has a count, and no work or cost."""

    count: FrozenSpread
    """What a count of the flock's own kind would find: in summer if that includes goslings."""
    chance: Annotated[float, share(*_FROZEN)] | None = None
    """Of a spring flock at or past the objective, where there was one."""
    cost: FrozenInterval | None = None
    sites: Annotated[
        tuple[tuple[_Amount, _Amount, _Amount], ...], at_most(MOST_LINKED, "sites")
    ] = ()
    """The low end, the median and the high end of a count at each of any linked sites."""

    @model_serializer(mode="wrap")
    def _without_unused_additions(self, write: Any) -> Any:
        unused = ACTIONS.keys() - actions_with(self.work).keys()
        return {key: value for key, value in write(self).items() if key not in unused}

    def work(self, action: str) -> FrozenInterval | None:
        """The nests or birds that the plan was to take, by the action's key."""
        planned: FrozenInterval | None = getattr(self, action)
        return planned


class Adoption(Record):
    """A decision, and all that was known and foreseen when it was made. Nothing recomputes it."""

    date: Annotated[str, Text("Date", "The day of the adoption.", 10), AfterValidator(_is_a_date)]
    version: Annotated[str, Text("Version", "The goosemodel that made the forecast.", 40)]
    first_season: _Year
    """The first year whose work was still to be decided."""
    recovery: Annotated[bool, Switch("Recovery", "The objective is to be met from below.")] = False
    assumed: LinkedKeys
    """The scenario of that day, without its counts and with the adopted plan as its only one."""
    years: Annotated[tuple[FrozenYear, ...], at_most(MAX_YEARS + 1, "years")]
    """One for each spring from the first year of ``assumed``."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        assumed = self.assumed
        is_whole = (
            assumed.start_year is not None
            and len(assumed.plans) == 1
            and len(self.years) == assumed.horizon + 1
            and all(x.site_model is None or x.site_model.estimate for x in each_flock(assumed))
            and all(len(x.sites) == len(assumed.sites) for x in self.years)
            and not every_conflict(assumed)
            and self.first_season >= assumed.start_year
            and all(x.count.low <= x.count.median <= x.count.high for x in self.years)
            and all((x.chance is None) == (assumed.objective is None) for x in self.years)
        )
        if not is_whole:
            raise ValueError(
                "This adopted plan has been edited, and no longer fits its forecast. Restore it "
                "from an earlier copy of the file, or remove it."
            )
        return self

    @property
    def plan(self) -> Plan:
        """The plan, whose schedules start in ``start_year``."""
        return self.assumed.plans[0]

    @property
    def start_year(self) -> int:
        """The calendar year that the forecast started from."""
        return self.assumed.start_year or 0

    @property
    def last_year(self) -> int:
        """The calendar year of the forecast's last spring."""
        return self.start_year + self.assumed.horizon

    @property
    def deadline_year(self) -> int:
        """The spring by which the objective was to be met."""
        return self.start_year + self.assumed.due

    @property
    def with_goslings(self) -> bool:
        """Whether the forecast is of summer totals."""
        return is_with_goslings(self.assumed)

    def in_year(self, calendar_year: int) -> FrozenYear | None:
        """What was foreseen for a year, if the forecast covers it."""
        is_covered = self.start_year <= calendar_year <= self.last_year
        return self.years[calendar_year - self.start_year] if is_covered else None


def _at_least_one(adoptions: Any) -> Any:
    if not adoptions:
        raise ValueError("There is none. Adopt a plan, or remove the program.")
    return adoptions


class Program(Record):
    """The plan first adopted, and then each revision in order."""

    adoptions: Annotated[
        tuple[Adoption, ...],
        at_most(MOST_ADOPTIONS, "adopted plans"),
        AfterValidator(_at_least_one),
    ]

    @property
    def original(self) -> Adoption:
        """The adoption whose objective and deadline the program answers for: the first with any."""
        with_goal = (x for x in self.adoptions if x.assumed.objective is not None)
        return next(with_goal, self.adoptions[0])

    @property
    def latest(self) -> Adoption:
        """The plan in force."""
        return self.adoptions[-1]

    def paid_before(self, calendar_year: int) -> list[ExtraCost]:
        """The one-off costs of the plans that ordered their first season before that year."""
        begun = [x for x in self.adoptions if x is self.plan_for(x.first_season)]
        plans = [x.plan for x in begun if x.first_season < calendar_year]
        return [cost for plan in plans for cost in plan.extra_costs or () if cost.when == "once"]

    def forecast_for(self, calendar_year: int) -> Adoption:
        """The adoption that a year's count tests: that which ordered the season before it.

        A later revision knew what had been done in that season, so would hide any shortfall. It
        stands in only where the other's forecast has ended.
        """
        covering = [x for x in self.adoptions if x.start_year < calendar_year <= x.last_year]
        ordering = [x for x in covering if x.first_season < calendar_year]
        return (ordering[-1:] or covering or self.adoptions)[0]

    def plan_for(self, calendar_year: int) -> Adoption | None:
        """The adoption that ordered that year's work, if any did."""
        ordering = [x for x in self.adoptions if x.first_season <= calendar_year]
        return ordering[-1] if ordering else None
