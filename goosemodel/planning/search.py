"""The best plan by the user's own criterion, and the trade-off between cost and birds killed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.model import build_model
from goosemodel.errors import InputError, Problem
from goosemodel.planning import aims, variants
from goosemodel.planning.candidates import SEARCHED, Space, handicap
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
from goosemodel.progress import Progress, part, silent
from goosemodel.runs.arrays import Array
from goosemodel.scenario import parameters as p
from goosemodel.scenario.management import Plan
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
    """The best plan that a search found, by the criterion ``kind``."""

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
    """Find the cheapest plan, the one that kills fewest, or the smallest flock for the budget."""
    goal = build_model(scenario, Plan(name="Now")).goal
    reducing = goal is not None and not goal.recovery
    _check(scenario, kind, reducing)
    criterion = Criterion(kind, scenario.wanted_chance, scenario.budget or 0)
    phasings = _phasings(scenario, reducing)
    allowed = replace(phasings[0], killing=killing)

    searches: list[Tried] = []
    frontier = []
    if reducing:
        searches = _explore_frontier(phasings, criterion, part(progress, 0, 0.5))
        frontier = _frontier(searches, replace(criterion, kind=CHEAPEST))
    if kind == SMALLEST or not killing:
        spaces = [replace(space, killing=killing) for space in phasings]
        if kind == SMALLEST and scenario.model == "full":
            spaces[1:] = [
                replace(space, budget=criterion.budget) for space in (allowed, spaces[-1])
            ]
        searches = [
            explore(space, lambda tried: [tried.leaders(criterion.judge, 3)], 7, 40, step, searches)
            for space, step in _in_turn(list(dict.fromkeys(spaces)), part(progress, 0.6, 0.85))
        ]

    progress(0.85)
    rivals = [x for x in frontier if kind != SMALLEST and (killing or not x.point.culled)]
    winner = _winner(searches, rivals[:1] + rivals[1:][-1:], criterion)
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
    candidate: Array = space.tidy(np.ones((1, 2, len(SEARCHED))))[0]
    return candidate


def _phasings(scenario: Scenario, reducing: bool) -> list[Space]:
    """The ways for the reduction phase to end: at the objective, or after some years."""
    if scenario.model == "sprag":
        return [Space(scenario, two_phases=False)]
    longer = scenario.due if scenario.due < scenario.years else max(scenario.years // 3, 1)
    lengths = [years for years in dict.fromkeys((1, longer)) if years < scenario.years]
    timed = [Space(scenario, two_phases=True, reduction_years=years) for years in lengths]
    return [Space(scenario, two_phases=reducing), *timed]


def _in_turn(spaces: list[Space], progress: Progress) -> Iterator[tuple[Space, Progress]]:
    for index, space in enumerate(spaces):
        yield space, part(progress, index / len(spaces), (index + 1) / len(spaces))


def _explore_frontier(spaces: list[Space], criterion: Criterion, progress: Progress) -> list[Tried]:
    """The same whatever the criterion, so that all searches show one frontier."""
    judges = [replace(criterion, kind=kind).judge for kind in (CHEAPEST, FEWEST_KILLED)]

    def parents(tried: Tried) -> list[Indices]:
        ends = (np.r_[tried.leaders(judge, 3), tried.ranked(judge)[1:4]] for judge in judges)
        return [*ends, tried.frontier(judges[0])]

    # A phase that ends at the objective makes a rougher landscape, which needs more tries.
    return [
        explore(space, parents, *((8, 60) if space.reduction_years else (15, 120)), step)
        for space, step in _in_turn(spaces, progress)
    ]


def _frontier(searches: list[Tried], cheapest: Criterion) -> list[Finalist]:
    """A few of the sample's frontier, spread along it, each trimmed to the goal on all the runs."""
    entries = [(tried, at) for tried in searches for at in tried.frontier(cheapest.judge)]
    cost = np.array([tried.scores.cost[at] for tried, at in entries])
    culled = np.array([tried.scores.culled[at] for tried, at in entries])
    order = np.lexsort((culled, cost))
    order = order[undominated(culled[order])]
    if len(order) > _FRONTIER_POINTS:
        cost, culled = cost[order], culled[order]
        way = (cost - cost[0]) / (np.ptp(cost) or 1) + (culled[0] - culled) / np.ptp(culled)
        marks = np.linspace(way.min(), way.max(), _FRONTIER_POINTS)
        order = order[np.unique(np.abs(way - marks[:, np.newaxis]).argmin(axis=1))]
    scenario = variants.continuous(searches[0].space.scenario)
    picked = (entries[index] for index in order)
    trimmed = (trim(tried.space, tried.candidates[at], scenario, cheapest) for tried, at in picked)
    found = sorted(filter(None, trimmed), key=lambda x: (x.point.cost, x.point.culled))
    return [found[at] for at in undominated(np.array([x.point.culled for x in found]))]


def _winner(searches: list[Tried], rivals: list[Finalist], criterion: Criterion) -> Finalist | None:
    """The sample's leaders are ranked again on all the runs, and then tried with whole birds."""
    space = searches[0].space
    scenario = space.scenario
    safer = replace(criterion, chance=criterion.chance + _SAMPLE_LUCK)

    def leaders(by: Criterion, most: int) -> list[tuple[Space, Array]]:
        found = [
            (by.judge(tried.scores)[at] * handicap(tried.candidates[at]), tried, at)
            for tried in searches
            for at in tried.leaders(by.judge, 3)
        ]
        found.sort(key=lambda x: (x[0], x[1].scores.cost[x[2]], x[1].scores.culled[x[2]]))
        return [(tried.space, tried.candidates[at]) for _, tried, at in found[:most]]

    def trimmed(tries: list[tuple[Space, Array]], on: Scenario) -> Iterator[Finalist]:
        return filter(None, (trim(*each, on, criterion) for each in tries))

    entries = leaders(criterion, 4) + leaders(safer, 1)
    ranked = sorted([*trimmed(entries, variants.continuous(scenario)), *rivals], key=criterion.rank)
    if ranked and not scenario.whole_birds:
        return ranked[0]
    tries = [*((x.space, x.candidate) for x in ranked), (space, _all_out(space))]
    return next(trimmed(tries, scenario), None)
