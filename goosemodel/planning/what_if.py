"""Questions from the floor: a plan and an assumption tried beside the saved ones."""

from dataclasses import dataclass, field
from functools import partial

from goosemodel.planning import variants
from goosemodel.scenario.levels import Count, Level, Schedule, Share, is_none, scaled
from goosemodel.scenario.linked.flocks import at_every_site, with_mean_refill
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario


@dataclass(frozen=True)
class Move:
    """A lever's slider, from where the plan under discussion put it to where it is now."""

    start: Share | Count
    now: Share | Count

    @property
    def factor(self) -> float | None:
        """What the plan's levels are multiplied by, or ``None`` if it has none to multiply."""
        start, now = (x.rate if isinstance(x, Share) else x.count for x in (self.start, self.now))
        return None if is_none(self.start) else now / start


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


def asked(scenario: Scenario, plan: Plan, questions: Questions) -> Scenario:
    """A copy that may hold a seventh plan, made from ``plan``, for showing and never for saving."""
    if questions.refill is not None:
        scenario = at_every_site(
            variants.full_model(scenario), partial(with_mean_refill, refill=questions.refill)
        )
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
    """Scale all of a lever's levels, so that its years, sites and ages stay as the plan has them.

    A lever that the plan does not use gets the slider's level in every year and at every site.
    """

    def changed(levels: Schedule) -> dict[str, Schedule | None]:
        return {lever: None if move.factor is None or not levels else _times(levels, move.factor)}

    by_site = {}
    for site in scenario.sites:
        own = plan.by_site().get(site.name, Changes())
        levels = own.of(lever) or (() if plan.of(lever) else site.current.of(lever))
        by_site[site.name] = own.with_levers(changed(levels))
    later = plan.maintenance and plan.maintenance.with_levers(changed(plan.maintenance.of(lever)))
    common = changed(plan.of(lever) or scenario.so_far.of(lever))[lever] or (move.now,)
    moved = plan.with_levers({lever: common}).with_sites(by_site)
    return moved.model_copy(update={"maintenance": later})


def _times(levels: Schedule, factor: float) -> Schedule:
    def share(level: Level) -> Level:
        if not isinstance(level, Share):
            return level
        return Share(rate=min(round(level.rate * factor, 10), 1))

    return tuple(map(share, scaled(levels, factor)))
