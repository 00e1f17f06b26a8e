"""Spring to the end of the hunting season: nests, goslings, the cull and the harvest."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from goosemodel.engine.arithmetic import Exact
from goosemodel.engine.orders import Order, Orders
from goosemodel.runs.arrays import Array, Values, is_nothing, plus, ratio
from goosemodel.scenario.management import HarvestLine
from goosemodel.scenario.schema import Scenario

_DUST = 1e-9


class Removal(NamedTuple):
    """What there was, what a lever took of it, and the runs in which it asked for more."""

    available: Array
    taken: Array
    short: Values = False

    @property
    def left(self) -> Array:
        return self.available - self.taken


class Portion(NamedTuple):
    """The same where every run took exactly one share. Only what is asked for is worked out."""

    available: Array
    share: float
    short: bool = False

    @property
    def taken(self) -> Array:
        return self.available * self.share

    @property
    def left(self) -> Array:
        return self.available * (1 - self.share) if self.share else self.available


Take = Removal | Portion


class Season(NamedTuple):
    nests: Take
    adult_cull: Take
    gosling_cull: Take
    adult_harvest: Take
    juvenile_harvest: Take
    summer: Array
    """The flock with its goslings, before any round-up."""

    @property
    def spring(self) -> Array:
        return self.adult_cull.available

    @property
    def goslings(self) -> Array:
        return self.gosling_cull.available

    @property
    def cull(self) -> Take:
        return _together(self.summer, self.adult_cull, self.gosling_cull)

    @property
    def harvest(self) -> Take:
        adults, young = self.adult_harvest, self.juvenile_harvest
        return _together(adults.available + young.available, adults, young)

    def of(self, lever: str) -> Take:
        take: Take = self.nests if lever == "nest_treatment" else getattr(self, lever)
        return take


def run_season(
    scenario: Scenario,
    how: Exact,
    spring: Array,
    nests: Array,
    rates: Mapping[str, Values],
    orders: Orders,
    known_goslings: Values = None,
) -> Season:
    treatment = _treat(how, nests, orders["nest_treatment"], scenario.nest_reach)
    if known_goslings is None:
        goslings = how.goslings(treatment.left, rates)
    else:
        goslings = how.whole(known_goslings, len(spring))

    summer = spring + goslings
    adult_cull, gosling_cull = _round_up(how, spring, goslings, summer, orders["cull"])
    hunt, young = orders["adult_harvest"], orders["juvenile_harvest"]
    adult_harvest = _take(how, adult_cull.left, hunt.share, hunt.count)

    young_share = young.share
    if not is_nothing(young.on_line):
        adult_share = hunt.share + share_asked(hunt.count, adult_harvest.available)
        young_share = young_share + young.on_line * on_line(
            scenario.juvenile_harvest_line, adult_share
        )
    juvenile_harvest = _take(how, gosling_cull.left, young_share, young.count)
    takes = (treatment, adult_cull, gosling_cull, adult_harvest, juvenile_harvest)
    return Season(*takes, summer=summer)


def on_line(line: HarvestLine, adult_harvest: Values) -> Values:
    """The juvenile harvest that goes with an adult harvest."""
    return np.minimum(np.maximum(line.intercept + line.slope * adult_harvest, 0.0), 1.0)


def share_asked(count: Values, available: Array) -> Values:
    """A count as a share of what is there: all of it, where there is no more than that."""
    return 0 if is_nothing(count) else ratio(count, np.maximum(available, count))


def _take(how: Exact, available: Array, share: Values, count: Values) -> Take:
    if is_nothing(count):
        if how.by_chance or isinstance(share, np.ndarray):
            return Removal(available, how.thin(available, share))
        return Portion(available, share)
    by_share = 0 if is_nothing(share) else how.thin(available, share)
    asked = plus(by_share, how.whole(count, len(available)))
    return Removal(available, np.minimum(asked, available), asked > available + _DUST)


def _treat(how: Exact, nests: Array, order: Order, reach: float) -> Take:
    if reach == 1:
        return _take(how, nests, order.share, order.count)
    share = np.minimum(order.share / reach, 1) if reach > _DUST else 0
    take = _take(how, how.thin(nests, reach), share, order.count)
    return Removal(nests, take.taken, take.short | (order.share > reach + _DUST))


def _round_up(
    how: Exact, adults: Array, goslings: Array, summer: Array, order: Order
) -> tuple[Take, Take]:
    of_adults = _take(how, adults, order.share, order.adults)
    of_goslings = _take(how, goslings, order.share, order.goslings)
    if is_nothing(order.count):
        return of_adults, of_goslings
    mixed = _take(how, summer, 0, order.count)
    grown = how.among(mixed.taken, adults, summer)
    young = np.minimum(np.maximum(mixed.taken - grown, 0), goslings)
    return (
        Removal(adults, plus(_if_any(of_adults), grown), of_adults.short | mixed.short),
        Removal(goslings, plus(_if_any(of_goslings), young), of_goslings.short),
    )


def _if_any(take: Take) -> Values:
    return 0 if isinstance(take, Portion) and not take.share else take.taken


def _together(available: Array, one: Take, other: Take) -> Take:
    if isinstance(one, Portion) and isinstance(other, Portion) and one.share == other.share:
        return Portion(available, one.share)
    return Removal(available, one.taken + other.taken, one.short | other.short)
