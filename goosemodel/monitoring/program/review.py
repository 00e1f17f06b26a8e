"""The yearly review: what was predicted, what happened, and what changes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goosemodel.engine import site_cautions
from goosemodel.engine.model import build_model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.monitoring.history import recorded_in
from goosemodel.monitoring.program import remarks
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import PAID_ACTIONS, ProgramYear, program_years
from goosemodel.monitoring.program.revision import NextSeason, next_seasons_work
from goosemodel.monitoring.program.seasons import rows_by_year
from goosemodel.monitoring.program.shortfalls import Shortfall, shortfalls
from goosemodel.monitoring.program.status import (
    chances_of,
    goal_of,
    is_same_model,
    latest_test,
    status_of,
)
from goosemodel.planning.variants import continuous, full_model
from goosemodel.progress import Progress, silent
from goosemodel.results import Result
from goosemodel.scenario.levels import NONE, Count, Level, RoundUp, Schedule, in_year
from goosemodel.scenario.levers import PAID_LEVERS, TAKING
from goosemodel.scenario.linked.flocks import everywhere
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario, assumed_by


@dataclass(frozen=True)
class Causes:
    """A count less its forecast's median, in geese, split into two parts that add up to it."""

    calendar_year: int
    gap: float
    from_work: float | None
    """What the work done, in place of that planned, would have added to the forecast."""
    from_geese: float | None
    """The rest: breeding, deaths, movement and counting error. Both are ``None`` where work was
    due and none at all is recorded, or where some sites were not counted."""


def causes(scenario: Scenario, years: Sequence[ProgramYear], counted: ProgramYear) -> Causes:
    """Run the model that made a year's forecast twice: with the work planned, and as recorded.

    Both runs take nests and birds as numbers, so work done to the number makes no difference.
    """
    assert counted.tested is not None
    adoption = program_in(scenario).adoptions[counted.adoption]
    year, expected = counted.calendar_year, counted.tested.predicted.median
    gap = counted.tested.observed - expected
    if counted.tested.uncounted:
        return Causes(year, gap, None, None)
    planned, done = _schedules(scenario, adoption, years, year)

    bearing = [x for x in years if adoption.first_season <= x.calendar_year < year]
    work = [x.work[key] for x in bearing for key in PAID_ACTIONS]
    if planned == done or not any(x.was_due for x in work) or any(x.done is not None for x in work):
        from_work = _median(adoption, done, year) - _median(adoption, planned, year)
        # No amount of work explains more geese gone than were forecast.
        from_work = max(from_work, -expected)
        return Causes(year, gap, from_work, gap - from_work)
    return Causes(year, gap, None, None)


def _schedules(
    scenario: Scenario, adoption: Adoption, years: Sequence[ProgramYear], until: int
) -> tuple[dict[str, Schedule], dict[str, Schedule]]:
    """Each lever of a plan as planned and as done, from its first year to that of a count.

    Blanks are read as the site model reads them: as none, or as management so far where the table
    has no such column. In the year of the count a blank is work still to come.
    """
    rows, by_year = rows_by_year(scenario), {x.calendar_year: x for x in years}
    recorded: dict[int, dict[str, Level]] = {}
    for year, row in rows.items():
        levers = recorded_in(scenario, row).named()
        recorded[year] = {name: levels[0] for name, levels in levers.items()}
    unplanned = {x: NONE for levels in recorded.values() for x in levels if x in PAID_LEVERS}
    planned: dict[str, Schedule] = {}
    done: dict[str, Schedule] = {}
    for name, schedule in (unplanned | adoption.plan.named()).items():
        is_listed = any(name in levels for levels in recorded.values())
        pairs: list[tuple[Level, Level]] = []
        for number, year in enumerate(range(adoption.start_year, until + 1)):
            level, actual = in_year(schedule, number), recorded.get(year, {}).get(name)
            if name not in PAID_LEVERS or name not in TAKING:
                pairs.append((level, actual or level))
                continue
            expected = adoption.years[number].work(TAKING[name].action.key)
            # Which ages are moved decides how many come back.
            is_by_age = TAKING[name].returns and isinstance(level, RoundUp)
            level = Count(count=round(expected.mean)) if expected and not is_by_age else level
            if year < adoption.first_season or year not in by_year:
                level = actual or level
                pairs.append((level, level))
            elif actual is not None:
                pairs.append((level, actual))
            elif year == until:
                pairs.append((level, level))
            else:
                so_far = in_year(adoption.assumed.today.of(name), number)
                pairs.append((level, Count(count=0) if is_listed else so_far))
        planned[name], done[name] = zip(*pairs, strict=True)
    return planned, done


def _median(adoption: Adoption, schedules: dict[str, Schedule], year: int) -> float:
    """The middle flock in a calendar year, on the assumptions of an adoption."""
    assumed = continuous(full_model(assumed_by(adoption)))
    plan = adoption.plan.with_levers(schedules).model_copy(
        update={"maintenance": None, "sites": None}
    )
    # A nest that was treated was within reach.
    projection = Projection.of(build_model(everywhere(assumed, nest_reach=1), plan))
    season = projection.year(year - adoption.start_year).season
    return float(np.median(season.summer if adoption.with_goslings else season.spring))


@dataclass(frozen=True)
class Adopted:
    """One adoption, in brief."""

    date: str
    version: str
    plan: str
    first_season: int
    objective: float | None
    deadline_year: int
    chance: float | None
    """As it was foreseen that day."""


@dataclass(frozen=True)
class Review(Result):
    """The result of ``review``. docs/yearly-cycle.md defines each figure."""

    status: str
    """One of "on track", "ahead", "behind" and "too early"."""
    as_of: int
    """The year that today's forecast starts from: that of the last count."""
    objective: Goal | None
    deadline_year: int
    """These two are the original ones."""
    chance: float | None
    """Of that objective on the present plan. ``None`` with none, or once the deadline is past."""
    chance_when_adopted: float | None
    same_model: bool
    """Whether both those chances are the site model's, or both the paper's."""
    chance_now: float | None
    """That the flock is at or past the objective in the year ``as_of``."""
    years: tuple[ProgramYear, ...]
    causes: Causes | None
    """For the latest count that tests a forecast, if there is one."""
    shortfalls: tuple[Shortfall, ...]
    adoptions: tuple[Adopted, ...]
    currency: str
    next_season: NextSeason | None
    """``None`` only where the caller has left it out."""


def review(scenario: Scenario, lever: str | None = None, progress: Progress = silent) -> Review:
    """Review a scenario that is up to date, and solve for ``lever`` in the years that are left."""
    return review_so_far(scenario, next_seasons_work(scenario, lever, progress))


def review_so_far(
    scenario: Scenario, coming: NextSeason | None = None, progress: Progress = silent
) -> Review:
    """The review without the slow part, the next season's work, unless that is given."""
    program, start = program_in(scenario), scenario.start_year or 0
    goal, deadline = goal_of(program.original), program.original.deadline_year
    chances, years = chances_of(scenario), program_years(scenario)
    progress(0.5)
    test, short = latest_test(years), shortfalls(scenario, years)
    return Review(
        basis=scenario.basis,
        plan=program.latest.plan.name,
        warnings=(*remarks.warnings(scenario, years), *site_cautions.about_the_counts(scenario)),
        notes=tuple(remarks.notes(scenario)),
        status=status_of(scenario, years, chances),
        as_of=start,
        objective=goal,
        deadline_year=deadline,
        chance=chances.get(deadline),
        chance_when_adopted=_in_brief(program.original).chance,
        same_model=is_same_model(scenario, program.original),
        chance_now=chances.get(start),
        years=years,
        causes=causes(scenario, years, test) if test else None,
        shortfalls=tuple(short),
        adoptions=tuple(map(_in_brief, program.adoptions)),
        currency=program.latest.assumed.costs.currency,
        next_season=coming,
    )


def _in_brief(adoption: Adoption) -> Adopted:
    return Adopted(
        adoption.date,
        adoption.version,
        adoption.plan.name,
        adoption.first_season,
        adoption.assumed.objective,
        adoption.deadline_year,
        adoption.years[adoption.assumed.due].chance,
    )
