"""The plans that a search can try.

Candidates are an array ``[candidate, phase, lever]`` of efforts from 0 to 1. Phase 0 reduces the
flock and phase 1 maintains it. The levers are ``SEARCHED``, with relocation in place of the cull
if ``Methods`` says so.
"""

from dataclasses import dataclass, field

import numpy as np

from goosemodel.engine.model import build_model, most_possible
from goosemodel.fields import MAX_BIRDS
from goosemodel.planning import variants
from goosemodel.planning.methods import SEARCHED, Methods
from goosemodel.planning.side_by_side import KILLING, Levels, Scores
from goosemodel.runs.arrays import Array, Mask
from goosemodel.scenario.in_use import used_in
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

STEP = 0.005
"""Shares go in half points, as the sliders do."""
SAMPLE_RUNS = 400
_KILLS = np.isin(SEARCHED, KILLING)


@dataclass(frozen=True)
class Space:
    """A family of plans. With a ``budget`` they are in nests and birds; without one, in shares."""

    scenario: Scenario
    two_phases: bool
    killing: bool = True
    budget: float | None = None
    reduction_years: int | None = None
    """With ``None``, the second phase is for any year that starts at the objective."""
    methods: Methods = field(default_factory=Methods)
    with_nuisance: bool = False

    def tidy(self, candidates: Array) -> Array:
        """The nearest candidates that belong to this family, in whole steps."""
        tidied = (np.round(candidates / STEP) * STEP).clip(0, 1).round(6)
        if not self.killing and self.methods.most_moved is None:
            tidied[..., _KILLS] = 0
        if self.reduction_years:
            # Waiting, to do the killing just before the deadline, is no reduction phase.
            tidied[:, 1, _KILLS] = tidied.min(axis=1)[:, _KILLS]
        if not self.two_phases:
            tidied[:, 1] = tidied[:, 0]
        return tidied

    def levels(self, candidates: Array) -> Array:
        """The efforts as shares of what can be reached, or as numbers within the budget.

        Each lever in turn spends its share of the money that is left. Numbers are rounded down at
        the dearest price a bird, so that no future exceeds the budget.
        """
        searched, prices = self.methods.searched, self.scenario.costs
        if self.budget is None:
            most = [most_possible(self.scenario, name) for name in searched]
            reach = np.where(_KILLS, self.methods.most_moved or 1, most)
            shares: Array = np.minimum(np.ceil(candidates * reach / STEP - 1e-9) * STEP, reach)
            return shares.round(10)
        spoken_for = sum(prices.of(PAID_LEVERS[x].yearly) for x in used_in([self.methods.fixed]))
        levels, left = candidates.copy(), np.array(self.budget - spoken_for)
        for at, name in enumerate(searched):
            fixed, *each = map(prices.of, PAID_LEVERS[name].prices)
            number = np.floor(candidates[..., at] * _affordable(left, fixed, max(each)))
            levels[..., at], left = number, left - np.where(number, fixed, 0) - number * max(each)
        return levels

    def plan(self, candidate: Array, name: str = "Best plan") -> Plan:
        """One candidate, ``[phase, lever]``, as a plan."""
        first, later = map(self._units.schedules, self.levels(candidate))
        keys = {"name": name, **self.methods.fixed.named(), **first}
        if first == later:
            return Plan.model_validate(keys)
        if not self.reduction_years:
            return Plan.model_validate(keys | {"maintenance": later})
        changing = (lever for lever in first if first[lever] != later[lever])
        timed = {}
        for lever in changing:
            past = min(self.scenario.years_past(lever), self.reduction_years)
            timed[lever] = NONE * past + first[lever] * (self.reduction_years - past) + later[lever]
        return Plan.model_validate(keys | timed)

    def try_all(self, candidates: Array) -> Scores:
        """Score them on a sample of the runs, without whole birds, from today's ages."""
        runs = min(self.scenario.runs, SAMPLE_RUNS)
        sample = variants.continuous(self.scenario).model_copy(update={"runs": runs})
        model = build_model(sample, Plan(name="Candidate").with_levers(self.methods.fixed.named()))
        years, levels = self.reduction_years, self.levels(candidates)[:, :, np.newaxis]
        goal = model.goal if self.two_phases and not years else None

        def is_maintaining(flock: Array, year: int) -> Mask:
            return goal.met(flock) if goal else np.array(bool(years and year >= years))

        return self._units.try_all(model, levels, is_maintaining, with_nuisance=self.with_nuisance)

    @property
    def _units(self) -> Levels:
        return Levels(self.methods.searched, are_numbers=self.budget is not None)


def handicap(candidates: Array) -> Array:
    """A factor on a plan's cost, a little higher for each level that someone has to remember."""
    first, later = candidates[..., 0, :], candidates[..., 1, :]
    levels = (first > 0).sum(axis=-1) + ((later != first) & (later > 0)).sum(axis=-1)
    return np.asarray(1 + 0.002 * levels)


def _affordable(money: Array, fixed: float, each: float) -> Array:
    """How many nests or birds the money pays for, once the fixed price is met."""
    left = money - fixed
    return np.where(left >= 0, np.minimum(left / each, MAX_BIRDS) if each > 1e-9 else MAX_BIRDS, 0)
