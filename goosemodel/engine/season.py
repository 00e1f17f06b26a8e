"""The first part of the yearly step: nests, goslings, and what each lever takes of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.flock import Flock, on_line
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.state import State
from goosemodel.runs.arrays import Array, Mask, PerRun, added, is_zero, ratio
from goosemodel.scenario.lever_kinds import Group, TakingLever
from goosemodel.scenario.levers import TAKING

_DUST = 1e-9


@dataclass(frozen=True)
class Removal:
    """The nests or birds that there were in each run, and how many of them a lever took."""

    available: Array
    taken: Array
    short: bool | Mask = False
    """Whether the lever asked for more than there were, or than were in reach."""


@dataclass
class Season:
    """From spring to the end of the hunting season. Arrays have a value for each run."""

    spring: Array
    summer: Array
    """The flock with its goslings, before any round-up."""
    left: dict[Group, Array]
    """What remains of each group after the levers."""
    removals: dict[str, dict[Group, Removal]] = field(default_factory=dict)
    """By the lever's name, and then by the group that it took from."""
    returned: PerRun = 0
    """The relocated birds that came back, which ``left`` includes."""

    def of_lever(self, name: str) -> Removal:
        """What one lever took, of all ages together."""
        return self._together([name])

    def of_action(self, key: str) -> Removal:
        """What the levers of one action took together, such as all the birds shot."""
        return self._together(name for name, lever in TAKING.items() if lever.action.key == key)

    def _together(self, names: Iterable[str]) -> Removal:
        parts = [part for name in names for part in self.removals[name].items()]
        at_first = {group: removal.available for group, removal in reversed(parts)}
        return Removal(
            reduce(np.add, at_first.values()),
            reduce(np.add, (removal.taken for _, removal in parts)),
            reduce(np.logical_or, (removal.short for _, removal in parts)),
        )


def total_season(seasons: Sequence[Season]) -> Season:
    """The sites' seasons added up. A lever is short wherever it is at any site."""
    first, *others = seasons
    if not others:
        return first
    total = Season(
        added(x.spring for x in seasons),
        added(x.summer for x in seasons),
        {group: added(x.left[group] for x in seasons) for group in first.left},
        returned=added(x.returned for x in seasons),
    )
    for name, by_group in first.removals.items():
        total.removals[name] = {}
        for group in by_group:
            each = [x.removals[name][group] for x in seasons]
            available, taken = added(x.available for x in each), added(x.taken for x in each)
            anywhere = reduce(np.logical_or, (x.short for x in each))
            total.removals[name][group] = Removal(available, taken, anywhere)
    return total


def begin(flock: Flock, arithmetic: Exact, state: State, rates: Mapping[str, PerRun]) -> Season:
    """The season once the nests are made, and before any lever."""
    nests = arithmetic.nests(state.birds, state.flock, flock.breeding_propensity)
    if "nesting" in rates:
        most = arithmetic.room(state.flock / 2)
        nests = np.minimum(arithmetic.whole(nests * rates["nesting"], nests), most)
    return Season(state.flock, state.flock, {Group.NESTS: nests, Group.ADULTS: state.flock})


def hatch(season: Season, arithmetic: Exact, state: State, rates: Mapping[str, PerRun]) -> None:
    """Add the summer's young: those of the nests that are left, or those that were counted."""
    if state.goslings is None:
        season.left[Group.YOUNG] = arithmetic.goslings(season.left[Group.NESTS], rates)
    else:
        season.left[Group.YOUNG] = np.asarray(arithmetic.whole(state.goslings, state.flock))
    season.summer = season.left[Group.ADULTS] + season.left[Group.YOUNG]


def apply(
    season: Season, lever: TakingLever, flock: Flock, arithmetic: Exact, orders: Orders
) -> None:
    """Record what a lever takes, and what it leaves once any of those birds have come back."""
    order = orders[lever.name]
    if all(map(is_zero, (order.share, order.count, order.adults, order.goslings, order.follows))):
        nothing = np.zeros_like(season.left[lever.takes[0]])
        season.removals[lever.name] = {x: Removal(season.left[x], nothing) for x in lever.takes}
        return
    coming_back = {group: flock.returning.after(lever, group) for group in lever.takes}
    season.removals[lever.name] = _remove(lever, flock, arithmetic, season, orders)
    for group, removal in season.removals[lever.name].items():
        lost = removal.taken
        if coming_back[group]:
            back = arithmetic.during(f"return of {group}").thin(removal.taken, coming_back[group])
            season.returned, lost = season.returned + back, lost - back
        season.left[group] = removal.available - lost


def share_asked(count: PerRun, available: Array) -> PerRun:
    """A count as a share of what is there: all of it, where there is no more than that."""
    return 0 if is_zero(count) else ratio(count, np.maximum(available, count))


def _remove(
    lever: TakingLever, flock: Flock, arithmetic: Exact, season: Season, orders: Orders
) -> dict[Group, Removal]:
    """What a lever takes from each of its groups."""
    order, (group, *others) = orders[lever.name], lever.takes
    if others:
        return _round_up(arithmetic, season.left[Group.ADULTS], season.left[Group.YOUNG], order)
    if group is Group.NESTS and np.any(flock.nest_reach < 1):
        return {group: _within_reach(arithmetic, season.left[group], order, flock.nest_reach)}
    share = order.share
    if lever.follows and not is_zero(order.follows):
        leader = orders[lever.follows]
        led = leader.share + share_asked(leader.count, season.of_lever(lever.follows).available)
        share = share + order.follows * on_line(flock.harvest_line, led)
    return {group: _take(arithmetic, season.left[group], share, order.count)}


def _take(arithmetic: Exact, available: Array, share: PerRun, count: PerRun) -> Removal:
    asked = arithmetic.whole(count, available)
    if is_zero(share):
        arithmetic.skip()
    elif is_zero(count):
        return Removal(available, arithmetic.thin(available, share))
    else:
        asked = asked + arithmetic.thin(available, share)
    return Removal(available, np.minimum(asked, available), asked > available + _DUST)


def _within_reach(arithmetic: Exact, nests: Array, order: Order, reach: PerRun) -> Removal:
    """Treat nests, of which only the share ``reach`` can be found."""
    share = np.minimum(order.share / np.maximum(reach, _DUST), 1)
    treated = _take(arithmetic, arithmetic.during("reach").thin(nests, reach), share, order.count)
    return Removal(nests, treated.taken, treated.short | (order.share > reach + _DUST))


def _round_up(arithmetic: Exact, adults: Array, young: Array, order: Order) -> dict[Group, Removal]:
    """Take adults and goslings together. A plain count catches them blindly."""
    blind = {}
    if not is_zero(order.count):
        netting = arithmetic.during("count")
        caught = _take(netting, adults + young, 0, order.count)
        grown = netting.among(caught.taken, adults, caught.available)
        goslings = np.minimum(np.maximum(caught.taken - grown, 0), young)
        blind[Group.ADULTS] = Removal(adults, grown, caught.short)
        blind[Group.YOUNG] = Removal(young, goslings)
        if all(map(is_zero, (order.share, order.adults, order.goslings))):
            return blind
    found = {
        Group.ADULTS: _take(arithmetic, adults, order.share, order.adults),
        Group.YOUNG: _take(arithmetic, young, order.share, order.goslings),
    }
    for group, more in blind.items():
        own = found[group]
        found[group] = Removal(own.available, own.taken + more.taken, own.short | more.short)
    return found
