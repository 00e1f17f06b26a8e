"""Which sites get which work, beside the same effort everywhere."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from goosemodel.engine.model import build_model
from goosemodel.errors import InputError, Problem
from goosemodel.fields import checked
from goosemodel.planning import aims
from goosemodel.planning.allocation import choosing
from goosemodel.planning.allocation.choosing import best_levels
from goosemodel.planning.allocation.efforts import Efforts
from goosemodel.planning.compare import Outcome, outcome
from goosemodel.planning.methods import SEARCHED
from goosemodel.planning.roots import first_met
from goosemodel.progress import Progress, part, silent
from goosemodel.results import Answer
from goosemodel.runs.arrays import Array
from goosemodel.scenario import parameters as p
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

EXTRA = 1000
"""The further money a year whose effect is measured at each site."""
_STEP, _STRETCH = 0.01, 2
"""An allocation of shares is scaled in such steps, by up to this factor, to meet its goal."""


@dataclass(frozen=True)
class Allocated:
    """One allocation, forecast and costed on all the runs."""

    levers: Plan
    outcome: Outcome
    chance: float | None
    """Of the total's objective at the deadline."""


@dataclass(frozen=True)
class NextMoney:
    """What ``EXTRA`` more a year would buy at one site, with the rest as allocated."""

    name: str
    lever: str | None
    """The one that does most with it. ``None`` where it buys nothing."""
    fewer_geese: float
    """In the total at the deadline, on average."""
    entry_price: float | None
    """The lowest yearly price of a method that is allowed, not in use, and dearer than that."""


@dataclass(frozen=True)
class Allocation(Answer):
    """The result of ``allocate``. docs/sites.md defines each figure."""

    budget: float | None
    """``None`` where the question was the objective at least cost."""
    found: bool
    """If not, no allocation meets the objective, and ``best`` is the most that can be done."""
    best: Allocated
    same_everywhere: Allocated
    next_money: tuple[NextMoney, ...]
    currency: str


def allocate(
    scenario: Scenario,
    budget: float | None = None,
    *,
    killing: bool = True,
    progress: Progress = silent,
) -> Allocation:
    """Find which linked sites get which work, within the methods that each allows.

    With a yearly ``budget``, that is the work which leaves the fewest geese at the deadline.
    Without one, it is the cheapest that gives the wanted chance of the total's objective.
    """
    _check(scenario, budget)
    efforts = Efforts(scenario, budget, killing)
    even = choosing.same_everywhere(efforts)
    best = best_levels(efforts, even, part(progress, 0.05, 0.65))
    progress(0.65)
    if budget is None:
        best, even = _just_enough(efforts, best), _just_enough(efforts, even)
    else:
        best = choosing.spent_to_the_full(efforts, best)
    progress(0.85)
    same = _forecast(efforts, even, "The same effort everywhere", part(progress, 0.85, 0.92))
    chosen = _forecast(efforts, best, "Work chosen site by site", part(progress, 0.92, 0.99))
    if _standing(scenario, budget, same) < _standing(scenario, budget, chosen):
        best, chosen = even, _forecast(efforts, even, chosen.levers.name, silent)
    return Allocation(
        basis=scenario.basis,
        warnings=build_model(scenario, chosen.levers).warnings(),
        notes=chosen.outcome.notes,
        budget=budget,
        found=budget is not None or _meets(scenario, chosen),
        best=chosen,
        same_everywhere=same,
        next_money=_next_money(efforts, best),
        currency=scenario.costs.currency,
    )


def _check(scenario: Scenario, budget: float | None) -> None:
    if not scenario.sites:
        message = "This question is about linked sites, and there are none. Add them."
        raise InputError(Problem(message, "sites", "Sites"))
    if budget is not None:
        checked(p.BUDGET, budget, "budget")
    elif aims.chance_aim(build_model(scenario, Plan(name="Now")), scenario.wanted_chance).recovery:
        message = (
            "It is above today's total, and round-ups and nest treatment cannot make a flock grow. "
            "Give a lower one, or a budget."
        )
        raise InputError(Problem(message, "objective", p.OBJECTIVE.label))


def _just_enough(efforts: Efforts, levels: Array) -> Array:
    """Scale the shares that are not at their limit, until all the runs just meet the goal."""
    scenario = efforts.scenario
    aim = aims.chance_aim(efforts.model, scenario.wanted_chance)

    def scaled(factor: float) -> Array:
        is_held = (levels >= efforts.reach) & (levels < efforts.reach).any(where=levels > 0)
        return np.minimum(efforts.tidy(np.where(is_held, levels, levels * factor)), efforts.reach)

    @cache
    def gap(factor: float) -> float:
        return aims.gap_of(build_model(scenario, efforts.plan(scaled(factor), "Trial")), aim)

    if gap(1) < 0:
        # Killing fewer at first can cost more in all, as those spared go on to breed.
        both = np.array([levels, scaled(first_met(gap, 1 / _STRETCH, 1, _STEP) or 1)])
        return np.asarray(both[efforts.try_all(both).cost.argmin()])
    if factor := first_met(gap, 1, _STRETCH, _STEP):
        return scaled(factor)

    def towards_all(share: float) -> Array:
        return np.minimum(efforts.tidy(levels + share * (efforts.reach - levels)), efforts.reach)

    def gap_towards_all(share: float) -> float:
        return aims.gap_of(build_model(scenario, efforts.plan(towards_all(share), "Trial")), aim)

    share = first_met(gap_towards_all, 0, 1, _STEP)
    return towards_all(1 if share is None else share)


def _forecast(efforts: Efforts, levels: Array, name: str, progress: Progress) -> Allocated:
    plan = efforts.plan(levels, name)
    found = outcome(build_model(efforts.scenario, plan), progress)
    return Allocated(plan, found, found.years[efforts.scenario.due].chance)


def _meets(scenario: Scenario, allocated: Allocated) -> bool:
    return (allocated.chance or 0) >= scenario.wanted_chance - 1e-9


def _standing(scenario: Scenario, budget: float | None, found: Allocated) -> tuple[bool, float]:
    """Lower is better."""
    if budget is None and _meets(scenario, found):
        return False, found.outcome.total_cost.mean
    return True, found.outcome.years[scenario.due].mean


def _next_money(efforts: Efforts, levels: Array) -> tuple[NextMoney, ...]:
    gains = choosing.fewer_geese(efforts, levels, choosing.with_more(efforts, levels, EXTRA))
    fixed, _ = efforts.prices
    too_dear = (fixed >= EXTRA) & (levels == 0) & (efforts.reach * efforts.there > 0)
    return tuple(
        NextMoney(
            site.name,
            SEARCHED[gain.argmax()] if gain.max() > 0 else None,
            max(float(gain.max()), 0),
            float(prices[dear].min()) if dear.any() else None,
        )
        for site, gain, prices, dear in zip(
            efforts.scenario.sites, gains, fixed, too_dear, strict=True
        )
    )
