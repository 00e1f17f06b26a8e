"""The best plan by the user's own criterion, and the trade-off between cost and birds killed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.arrays import Array
from goosemodel.engine.model import build_model
from goosemodel.errors import InputError, Problem
from goosemodel.planning import aims, variants
from goosemodel.planning.candidates import Space
from goosemodel.planning.compare import Outcome, outcome
from goosemodel.planning.explore import Indices, Tried, explore, undominated
from goosemodel.planning.finalists import (
    CHEAPEST,
    FEWEST_KILLED,
    SMALLEST,
    Criterion,
    Finalist,
    Point,
    measure,
    trim,
)
from goosemodel.planning.progress import Progress, part, silent
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levers import Plan
from goosemodel.scenario.schema import Scenario

_NAMES = {
    CHEAPEST: "Cheapest plan",
    FEWEST_KILLED: "Fewest killed",
    SMALLEST: "Best for the budget",
}
_FRONTIER_POINTS = 8
_SAMPLE_LUCK = 0.025
"""About two standard errors of a chance in the sample."""


@dataclass(frozen=True)
class Search:
    kind: str
    killing: bool
    found: bool
    """If not, no plan meets the goal, and ``best`` is the most that can be done."""
    best: Point
    outcome: Outcome
    fresh: Point
    """The same plan on simulated years that had no part in choosing it."""
    frontier: tuple[Point, ...]
    """Plans that meet the goal, cheapest first, without whole birds. They may kill."""


def search(
    scenario: Scenario, kind: str, *, killing: bool = True, progress: Progress = silent
) -> Search:
    goal = build_model(scenario, Plan(name="Now")).goal
    reducing = goal is not None and not goal.recovery
    _check(scenario, kind, reducing)
    criterion = Criterion(kind, scenario.wanted_chance, scenario.budget or 0)
    everything = Space(scenario, two_phases=reducing and scenario.model == "full")
    allowed = replace(everything, killing=killing)

    hunts, frontier = [], []
    if reducing:
        hunts = [_explore_frontier(everything, criterion, part(progress, 0, 0.5))]
        frontier = _frontier(hunts[0], replace(criterion, kind=CHEAPEST))
    if kind == SMALLEST or not killing:
        spaces = [allowed, *[replace(allowed, budget=criterion.budget)] * (kind == SMALLEST)]
        hunts = [
            explore(space, lambda tried: [tried.leaders(criterion.judge, 3)], 8, 40, step)
            for space, step in zip(
                spaces, (part(progress, 0.6, 0.7), part(progress, 0.7, 0.8)), strict=False
            )
        ]

    progress(0.85)
    rivals = [x.candidate for x in frontier if killing or not x.candidate[1::2].any()]
    winner = _winner(hunts, rivals if kind != SMALLEST else [], criterion)
    point = winner.point if winner else measure(scenario, allowed.plan(_all_out(allowed)))
    plan = point.plan.model_copy(
        update={"name": _NAMES[kind] + ("" if killing else ", no killing")}
    )
    fresh = scenario.model_copy(update={"seed": (scenario.seed + 1) % int(p.SEED.high)})
    return Search(
        kind,
        killing,
        found=winner is not None,
        best=replace(point, plan=plan),
        outcome=outcome(build_model(scenario, plan)),
        fresh=measure(fresh, plan),
        frontier=tuple(finalist.point for finalist in frontier),
    )


def _check(scenario: Scenario, kind: str, reducing: bool) -> None:
    if kind == SMALLEST and scenario.budget is None:
        message = "Give the most that can be spent in a year."
        raise InputError(Problem(message, "budget", p.BUDGET.label))
    if kind != SMALLEST and not reducing:
        aims.chance_aim(build_model(scenario, Plan(name="Now")), scenario.wanted_chance)
        message = (
            "It is above today's flock, and round-ups and nest treatment cannot make a flock grow. "
            'Give a lower one, or choose "Stay below it" on the Forecast page.'
        )
        raise InputError(Problem(message, "objective", p.OBJECTIVE.label))


def _all_out(space: Space) -> Array:
    candidate: Array = space.tidy(np.ones((1, 4)))[0]
    return candidate


def _explore_frontier(space: Space, criterion: Criterion, progress: Progress) -> Tried:
    """The same whatever the criterion, so that all searches show one frontier."""
    judges = [replace(criterion, kind=kind).judge for kind in (CHEAPEST, FEWEST_KILLED)]

    def parents(tried: Tried) -> list[Indices]:
        ends = (np.r_[tried.leaders(judge, 3), tried.ranked(judge)[1:4]] for judge in judges)
        return [*ends, tried.frontier(judges[0])]

    return explore(space, parents, 16, 150, progress)


def _frontier(tried: Tried, cheapest: Criterion) -> list[Finalist]:
    """A few of the sample's frontier, spread along it, each trimmed to the goal on all the runs."""
    order = tried.frontier(cheapest.judge)
    if len(order) > _FRONTIER_POINTS:
        cost, culled = tried.scores.cost[order], tried.scores.culled[order]
        way = (cost - cost[0]) / (np.ptp(cost) or 1) + (culled[0] - culled) / np.ptp(culled)
        marks = np.linspace(way.min(), way.max(), _FRONTIER_POINTS)
        order = order[np.unique(np.abs(way - marks[:, np.newaxis]).argmin(axis=1))]
    scenario = variants.continuous(tried.space.scenario)
    trimmed = (trim(tried.space, tried.candidates[at], scenario, cheapest) for at in order)
    found = sorted(filter(None, trimmed), key=lambda x: (x.point.cost, x.point.culled))
    return [found[at] for at in undominated(np.array([x.point.culled for x in found]))]


def _winner(hunts: list[Tried], rivals: list[Array], criterion: Criterion) -> Finalist | None:
    """The sample's leaders are ranked again on all the runs, and then tried with whole birds."""
    space = hunts[0].space
    scenario = space.scenario
    safer = replace(criterion, chance=criterion.chance + _SAMPLE_LUCK)

    def entries() -> Iterator[tuple[Space, Array]]:
        for tried in hunts:
            for at in {*tried.leaders(criterion.judge, 3), *tried.leaders(safer.judge, 1)}:
                yield tried.space, tried.candidates[at]
        yield from ((space, candidate) for candidate in rivals[:1] + rivals[1:][-1:])

    def trimmed(tries: list[tuple[Space, Array]], on: Scenario) -> Iterator[Finalist]:
        return filter(None, (trim(*each, on, criterion) for each in tries))

    ranked = sorted(trimmed(list(entries()), variants.continuous(scenario)), key=criterion.rank)
    if ranked and not scenario.whole_birds:
        return ranked[0]
    tries = [*((x.space, x.candidate) for x in ranked), (space, _all_out(space))]
    return next(trimmed(tries, scenario), None)
