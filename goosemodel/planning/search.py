"""The best plan by the user's own criterion, and the trade-off between cost and birds killed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from goosemodel.engine.model import build_model
from goosemodel.errors import InputError, Problem
from goosemodel.planning import aims, variants
from goosemodel.planning.candidates import Space, handicap
from goosemodel.planning.compare import Outcome, outcome
from goosemodel.planning.explore import Indices, Tried, explore, undominated
from goosemodel.planning.finalists import (
    CHEAPEST,
    FEWEST_KILLED,
    FOR_A_BUDGET,
    FOR_THE_GOAL,
    LEAST_NUISANCE,
    LOWEST_NET,
    OF_NUISANCE,
    SMALLEST,
    Criterion,
    Finalist,
    PassedOver,
    Point,
    changes_hunting,
    measure,
    passed_over,
    trim,
)
from goosemodel.planning.methods import SEARCHED, Methods, choices_of
from goosemodel.progress import Progress, part, silent
from goosemodel.runs.arrays import Array
from goosemodel.scenario import parameters as p
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.linked.plans import only_flock
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

T = TypeVar("T")

_NAMES = {
    CHEAPEST: "From the search for low cost",
    FEWEST_KILLED: "From the search for few killed",
    SMALLEST: "From the search within a budget",
    LEAST_NUISANCE: "From the search for little nuisance",
    LOWEST_NET: "From the search for low net cost",
}
"""Each says where a plan came from, which stays true beside other plans and after an edit."""
_NOT_FOUND = "From a search that fell short"
_FRONTIER_POINTS = 8
_SAMPLE_LUCK = 0.04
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
    """Plans that meet the goal, cheapest first, each killing fewer than the last."""
    is_own: bool = False
    """Whether ``best`` is one of the scenario's own plans."""
    passed_over: tuple[PassedOver, ...] = ()
    """The scenario's own plans that seem to do better, but are ruled out."""


def search(
    scenario: Scenario, kind: str, *, killing: bool = True, progress: Progress = silent
) -> Search:
    """Find the best plan by a criterion, under each choice of the added levers that it may use."""
    scenario = only_flock(scenario, "This search", "Use Where to work, on the Sites page.")
    _check(scenario, kind, _is_reducing(scenario))
    criterion, choices = (
        _criterion(scenario, kind),
        choices_of(scenario, with_hazing=kind in OF_NUISANCE),
    )
    results = [_search(scenario, criterion, killing, *each) for each in _in_turn(choices, progress)]
    found = [result for result in results if result.found]
    best = min(found, key=lambda x: criterion.standing(x.best), default=None)
    best = best or max(results, key=lambda x: x.best.chance)
    points = [point for result in results for point in result.frontier]
    frontier = _trade_off(points, _criterion(scenario, CHEAPEST))
    return with_own_plans(scenario, replace(best, frontier=frontier))


def _search(
    scenario: Scenario, criterion: Criterion, killing: bool, methods: Methods, progress: Progress
) -> Search:
    """The best plan with one choice of added levers."""
    kind, reducing, cheapest = (
        criterion.kind,
        _is_reducing(scenario),
        _criterion(scenario, CHEAPEST),
    )
    phasings = [
        replace(space, methods=methods, with_nuisance=kind in OF_NUISANCE)
        for space in _phasings(scenario, reducing)
    ]
    has_frontier = reducing and kind not in OF_NUISANCE
    allowed = replace(phasings[0], killing=killing)

    searches: list[Tried] = []
    drafts = []
    if has_frontier:
        searches = _explore_frontier(phasings, criterion, part(progress, 0, 0.4))
        drafts = _draft_frontier(searches, cheapest)
    frontier = list(_confirmed(drafts, scenario, cheapest, part(progress, 0.45, 0.65)))
    if kind not in FOR_THE_GOAL or not killing:
        spaces = [replace(space, killing=killing) for space in phasings]
        if kind in FOR_A_BUDGET and scenario.model == "full":
            spaces[1:] = [
                replace(space, budget=criterion.budget) for space in (allowed, spaces[-1])
            ]
        searches = [
            explore(space, lambda tried: [tried.leaders(criterion.judge, 3)], 7, 40, step, searches)
            for space, step in _in_turn(list(dict.fromkeys(spaces)), part(progress, 0.65, 0.85))
        ]

    progress(0.85)
    rivals = [x for x in frontier if kind in FOR_THE_GOAL and (killing or not x.point.culled)]
    known = {x.point.plan for x in drafts if kind in FOR_THE_GOAL}
    leaders = [x for x in _leaders(searches, criterion) if x.point.plan not in known]
    winner = _winner(leaders, rivals, scenario, criterion)
    winner = winner or trim(allowed, _all_out(allowed), scenario, criterion)
    point = winner.point if winner else measure(scenario, allowed.plan(_all_out(allowed)))
    plan = point.plan.model_copy(update={"name": _NAMES[kind] if winner else _NOT_FOUND})
    best = replace(point, plan=plan)
    # A plan that lost only for being harder to remember must not be listed as better.
    standing = criterion.standing(best)
    left_out = {x.point.plan for x in rivals if criterion.standing(x.point) < standing}
    listed = [x.point for x in frontier if x.point.plan not in left_out]
    return Search(
        kind,
        killing,
        found=winner is not None,
        best=best,
        outcome=outcome(build_model(scenario, plan)),
        fresh=_on_fresh_years(scenario, plan),
        frontier=_trade_off([best, *listed], cheapest) if has_frontier else (),
    )


def with_own_plans(scenario: Scenario, result: Search, *, progress: Progress = silent) -> Search:
    """Let a scenario's own plans compete with the result of a search that did not know them."""
    criterion, own = _criterion(scenario, result.kind), []
    for index, plan in enumerate(scenario.plans):
        progress(index / len(scenario.plans))
        own.append(measure(scenario, plan))
    comparable = [x for x in own if not changes_hunting(scenario, x.plan)]

    def would_win(point: Point) -> bool:
        is_better = criterion.standing(point) < criterion.standing(result.best)
        return (result.killing or not point.culled) and (is_better or not result.found)

    if winners := [x for x in comparable if criterion.allows(x) and would_win(x)]:
        best = min(winners, key=criterion.standing)
        result = replace(
            result,
            found=True,
            best=best,
            outcome=outcome(build_model(scenario, best.plan)),
            fresh=_on_fresh_years(scenario, best.plan),
            is_own=True,
        )
    listed = [*result.frontier, *comparable] if _is_reducing(scenario) else []
    if result.kind in OF_NUISANCE:
        listed = []
    ruled_out = (passed_over(scenario, x, criterion) for x in own if would_win(x))
    return replace(
        result,
        frontier=_trade_off(listed, _criterion(scenario, CHEAPEST)),
        passed_over=tuple(filter(None, ruled_out)),
    )


def _criterion(scenario: Scenario, kind: str) -> Criterion:
    return Criterion(kind, scenario.wanted_chance, scenario.budget or 0)


def _is_reducing(scenario: Scenario) -> bool:
    goal = build_model(scenario, Plan(name="Now")).goal
    return goal is not None and not goal.recovery


def _on_fresh_years(scenario: Scenario, plan: Plan) -> Point:
    seed = (scenario.seed + 1) % int(p.SEED.high)
    return measure(scenario.model_copy(update={"seed": seed}), plan)


def _check(scenario: Scenario, kind: str, reducing: bool) -> None:
    if kind == LOWEST_NET and scenario.nuisance.cleanup_cost is None:
        message = "Give what cleaning up after the geese costs in a year today."
        raise InputError(Problem(message, "nuisance.cleanup_cost", BY_KEY["cleanup_cost"].label))
    if kind in FOR_A_BUDGET and scenario.budget is None:
        message = "Give the most that can be spent in a year."
        raise InputError(Problem(message, "budget", p.BUDGET.label))
    if kind in FOR_THE_GOAL and not reducing:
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
    longer = scenario.due if scenario.due < scenario.horizon else max(scenario.horizon // 3, 1)
    first = scenario.years_past("cull") + 1
    lengths = [x for x in dict.fromkeys((first, max(longer, first))) if x < scenario.horizon]
    timed = [Space(scenario, two_phases=True, reduction_years=years) for years in lengths]
    return [Space(scenario, two_phases=reducing), *timed]


def _in_turn(items: list[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    for index, item in enumerate(items):
        yield item, part(progress, index / len(items), (index + 1) / len(items))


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


def _draft_frontier(searches: list[Tried], cheapest: Criterion) -> list[Finalist]:
    """A few of the sample's frontier, spread along it, trimmed to the goal without whole birds."""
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


def _confirmed(
    drafts: list[Finalist], scenario: Scenario, criterion: Criterion, progress: Progress = silent
) -> Iterator[Finalist]:
    """The drafts as the comparison would run them: with whole birds, scaled again if need be."""
    for index, draft in enumerate(drafts):
        progress(index / len(drafts))
        if not scenario.has_whole_birds:
            yield draft
        elif finalist := trim(draft.space, draft.candidate, scenario, criterion):
            yield finalist


def _trade_off(points: list[Point], cheapest: Criterion) -> tuple[Point, ...]:
    """Those that meet the goal, and that no other beats on both cost and birds killed."""
    good = sorted(filter(cheapest.allows, points), key=cheapest.standing)
    return tuple(good[at] for at in undominated(np.array([x.culled for x in good])))


def _leaders(searches: list[Tried], criterion: Criterion) -> list[Finalist]:
    """The sample's best candidates, trimmed on all the runs without whole birds."""
    scenario = variants.continuous(searches[0].space.scenario)
    safer = replace(criterion, chance=criterion.chance + _SAMPLE_LUCK)

    def best(by: Criterion, most: int) -> list[tuple[Space, Array]]:
        found = [
            (by.judge(tried.scores)[at] * handicap(tried.candidates[at]), tried, at)
            for tried in searches
            for at in tried.leaders(by.judge, 3)
        ]
        found.sort(key=lambda x: (x[0], x[1].scores.cost[x[2]], x[1].scores.culled[x[2]]))
        return [(tried.space, tried.candidates[at]) for _, tried, at in found[:most]]

    entries = best(criterion, 4) + best(safer, 1)
    return list(filter(None, (trim(*each, scenario, criterion) for each in entries)))


def _winner(
    drafts: list[Finalist], rivals: list[Finalist], scenario: Scenario, criterion: Criterion
) -> Finalist | None:
    """The best of the confirmed ``rivals`` and the drafts, confirming only those that may win."""
    finalists = list(rivals)
    for draft in sorted(drafts, key=criterion.rank):
        if all(criterion.rank(draft) < criterion.rank(other) for other in finalists):
            finalists += _confirmed([draft], scenario, criterion)
    return min(finalists, key=criterion.rank, default=None)
