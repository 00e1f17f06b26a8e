"""The yearly review: what was predicted, what happened, and what changes."""

from dataclasses import dataclass

from goosemodel.engine import site_cautions
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.monitoring.program import remarks
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.causes import Causes, causes
from goosemodel.monitoring.program.ledger import ProgramYear, program_years
from goosemodel.monitoring.program.present import goal_of, present_model
from goosemodel.monitoring.program.revision import NextSeason, next_seasons_work
from goosemodel.monitoring.program.status import is_same_model, status_of
from goosemodel.progress import Progress, silent
from goosemodel.results import Result
from goosemodel.runs.summaries import share_of_runs
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario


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
    chances = _chances(scenario, goal, deadline)
    progress(0.5)
    years, first = program_years(scenario), program.adoptions[0].start_year
    tests = [x for x in years if x.inside is not None and x.calendar_year > first]
    return Review(
        basis=scenario.basis,
        plan=program.latest.plan.name,
        warnings=(*remarks.warnings(scenario, years), *site_cautions.about_the_counts(scenario)),
        notes=tuple(remarks.notes(scenario)),
        status=status_of(scenario, years, tests[-1] if tests else None, chances),
        as_of=start,
        objective=goal,
        deadline_year=deadline,
        chance=chances.get(deadline),
        chance_when_adopted=_in_brief(program.original).chance,
        same_model=is_same_model(scenario, program.original),
        chance_now=chances.get(start),
        years=years,
        causes=causes(scenario, years, tests[-1]) if tests else None,
        adoptions=tuple(map(_in_brief, program.adoptions)),
        currency=program.latest.assumed.costs.currency,
        next_season=coming,
    )


def _chances(scenario: Scenario, goal: Goal | None, deadline_year: int) -> dict[int, float]:
    """The chance of the goal on the present plan: now, and at a deadline that is not past."""
    if goal is None:
        return {}
    latest, start = program_in(scenario).latest, scenario.start_year or 0
    # A plan's maintenance levels follow its own objective.
    model = present_model(scenario, goal_of(latest) or goal, deadline_year)
    projection = Projection.of(model)
    chances = {start: share_of_runs(goal.met(projection.start.flock))}
    if 0 < deadline_year - start <= model.scenario.horizon:
        last = projection.spring(deadline_year - start)
        chances[deadline_year] = share_of_runs(goal.met(last.flock))
    return chances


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
