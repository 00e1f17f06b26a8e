"""Questions from the floor: the dials that a meeting can turn, and the plan that they make."""

from dataclasses import dataclass, field, replace

from goosemodel.engine.conversions import season_of_plan
from goosemodel.engine.model import build_model
from goosemodel.engine.orders import order_for
from goosemodel.fields import MAX_BIRDS
from goosemodel.planning import variants
from goosemodel.scenario import edits
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levels import (
    Count,
    Schedule,
    Share,
    in_year,
    is_none,
    is_unused,
    scaled,
)
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import ADDED_LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.linked.flocks import each_flock, overall
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario

REFILL = "refill"


@dataclass(frozen=True)
class Move:
    """A lever's slider, from where the plan under discussion put it to where it is now."""

    start: Share | Count
    now: Share | Count
    scales: bool
    """Whether the plan's levels are in the slider's unit and start at it, so can be scaled."""

    def applied_to(self, levels: Schedule) -> Schedule:
        """Levels scaled to the slider, or else with its level in each year that has any work."""
        start, now = (x.rate if isinstance(x, Share) else x.count for x in (self.start, self.now))
        if not (self.scales and start):
            return tuple(level if is_none(level) else self.now for level in levels)
        return tuple(
            Share(rate=min(round(x.rate * now / start, 10), 1)) if isinstance(x, Share) else x
            for x in scaled(levels, now / start)
        )


@dataclass(frozen=True)
class Questions:
    """What a meeting asks to see."""

    moves: dict[str, Move] = field(default_factory=dict)
    """By the lever's name."""
    refill: float | None = None
    """``None`` leaves it as saved."""

    @property
    def has_plan(self) -> bool:
        """Whether the questions make a plan of their own."""
        return bool(self.moves)


def with_newcomers(scenario: Scenario, questions: Questions) -> Scenario:
    """The scenario with the floor's refill as the user's own answer. Its estimate may be stale."""
    if questions.refill is None:
        return scenario
    return edits.with_refill(variants.full_model(scenario), questions.refill)


def with_moves(scenario: Scenario, plan: Plan, questions: Questions) -> Scenario:
    """A copy that may hold a seventh plan, made from ``plan``, for showing and never for saving."""
    if not questions.has_plan:
        return scenario
    name = "What if"
    while name in (saved.name for saved in scenario.plans):
        name += "?"
    for lever, move in questions.moves.items():
        plan = _moved(scenario, plan, lever, move)
    tried = plan.model_copy(update={"name": name})
    return scenario.model_copy(update={"plans": (*scenario.plans, tried)})


def _moved(scenario: Scenario, plan: Plan, lever: str, move: Move) -> Plan:
    """Change a lever's levels, so that its years and sites stay as the plan has them.

    A lever that the plan does not use gets the slider's level in every year and at every site.
    """

    def changed(levels: Schedule) -> dict[str, Schedule | None]:
        return {lever: None if is_none(move.start) else move.applied_to(levels) or None}

    by_site = {}
    for site in scenario.sites:
        own = plan.by_site().get(site.name, Changes())
        levels = own.of(lever) or (() if plan.of(lever) else site.current.of(lever))
        by_site[site.name] = own.with_levers(changed(levels))
    later = plan.maintenance and plan.maintenance.with_levers(changed(plan.maintenance.of(lever)))
    common = changed(plan.of(lever) or scenario.so_far.of(lever))[lever] or (move.now,)
    moved = plan.with_levers({lever: common}).with_sites(by_site)
    return moved.model_copy(update={"maintenance": later})


@dataclass(frozen=True)
class Dial:
    """One thing to turn. Its positions are percentages, or birds if it starts at a number."""

    name: str
    """A lever's, or ``REFILL``."""
    start: Share | Count
    """The level of the plan under discussion, in the first year that it has one."""
    available: float = 0
    """The nests or birds that there are then."""
    is_yearly: bool = True
    """Whether that level is the same in every year and at every site."""
    scales: bool = True
    """As for a ``Move``."""

    @property
    def in_birds(self) -> bool:
        """Whether its positions are numbers of birds."""
        return isinstance(self.start, Count)

    @property
    def furthest(self) -> float:
        """The position past which there is nothing more to take."""
        return max(self.available, self.position(Questions()), 1) if self.in_birds else 100

    def position(self, questions: Questions) -> float:
        """Where it stands once those questions have been asked."""
        if self.name == REFILL and questions.refill is not None:
            return questions.refill * 100
        level = questions.moves[self.name].now if self.name in questions.moves else self.start
        return level.rate * 100 if isinstance(level, Share) else level.count

    def reset(self, questions: Questions) -> Questions:
        """The questions with this dial back at its start."""
        if self.name == REFILL:
            return replace(questions, refill=None)
        moves = {name: move for name, move in questions.moves.items() if name != self.name}
        return replace(questions, moves=moves)

    def turned(self, questions: Questions, position: float) -> Questions:
        """The questions with this dial at that position."""
        others = self.reset(questions)
        level = Count(count=position) if self.in_birds else Share(rate=position / 100)
        if level == self.start:
            return others
        if self.name == REFILL:
            return replace(others, refill=position / 100)
        return replace(
            others, moves=others.moves | {self.name: Move(self.start, level, self.scales)}
        )


def dials(scenario: Scenario, plan: Plan) -> list[Dial]:
    """One for each paid lever that any plan uses, or else for the usual ones, and for newcomers."""
    used = {name for each in scenario.plans for name in used_by(scenario, each)}
    usual = [name for name in PAID_LEVERS if name not in ADDED_LEVERS]
    names = [name for name in PAID_LEVERS if name in used] or usual
    said = {flock.nearby for flock in each_flock(scenario)}
    refill = said.pop() if len(said) == 1 else None
    newcomers = Dial(REFILL, Share(rate=overall(scenario).refill if refill is None else refill))
    return [*(_dial(scenario, plan, name) for name in names), newcomers]


def _dial(scenario: Scenario, plan: Plan, name: str) -> Dial:
    past, model = scenario.years_past(name), build_model(scenario, plan)
    schedules = [x.management.of(name) for x in model.sites]
    years = [[in_year(x, year) for x in schedules] for year in range(past, scenario.horizon)]
    first = next((at for at, levels in enumerate(years) if not is_unused(tuple(levels))), 0)
    used = {level for level in years[first] if not is_none(level)}
    is_yearly = not used or (all(x == years[0] for x in years) and len(set(years[0])) == 1)
    shares = [level.rate for level in used if isinstance(level, Share)]
    if name not in TAKING:
        return Dial(name, Share(rate=max(shares, default=0)), 0, is_yearly)
    work = season_of_plan(scenario, plan, past + first).of_lever(name)
    taken, available = work.taken.item(), work.available.item()
    kinds = {isinstance(level, Share) for levels in years for level in levels if not is_none(level)}
    if len(used) == 1 and kinds == {True}:
        # Sites that do not use the lever have no part in what the share is of.
        there = taken / shares[0] if scenario.sites else available
        return Dial(name, Share(rate=shares[0]), there, is_yearly)
    in_nests = Group.NESTS in TAKING[name].takes
    if True in kinds or (in_nests and is_yearly) or scenario.model == "sprag":
        start = Share(rate=round(taken / (available or 1), 4))
        return Dial(name, start, available, is_yearly, scales=kinds == {True})
    # A plan may ask for more than there are.
    orders = [order_for(level, scenario.rates.clutch_size.mean) for level in years[first]]
    taken = float(sum(x.count + x.adults + x.goslings for x in orders))
    return Dial(name, Count(count=min(round(taken), MAX_BIRDS)), available, is_yearly)
