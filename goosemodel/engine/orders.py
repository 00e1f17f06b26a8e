"""What the levers ask for in one year, before the flock has its say."""

from dataclasses import dataclass, fields
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from goosemodel.engine.draws import Weather
from goosemodel.runs.arrays import Values, plus
from goosemodel.scenario.levels import Count, Eggs, Level, RoundUp, Share, in_year
from goosemodel.scenario.management import Levers
from goosemodel.scenario.parameters import LEVERS

LASTING = 10**6
"""A year so late that every schedule is at its last entry."""


@dataclass(frozen=True)
class Order:
    """One lever. In any one run it is a share, or numbers, or on the line; the rest are 0."""

    share: Values = 0
    count: Values = 0
    adults: Values = 0
    goslings: Values = 0
    on_line: Values = 0
    """1 where juvenile harvest follows the adult harvest."""

    @property
    def asks_for_any(self) -> Values:
        return reduce(plus, (self.share, self.count, self.adults, self.goslings)) > 0


Orders = dict[str, Order]


def orders_for(levers: Levers, year: int, clutch_size: float, weather: Weather | None) -> Orders:
    """Without ``weather``, a share that varies is taken at its mean."""

    def order(name: str, level: Level) -> Order:
        match level:
            case Share():
                drawn = year if year < LASTING else 0
                return Order(share=weather.lever(name, level, drawn) if weather else level.rate)
            case Count():
                return Order(count=level.count)
            case Eggs():
                return Order(count=level.eggs / clutch_size if clutch_size > 1e-9 else 0)
            case RoundUp():
                return Order(adults=level.adults, goslings=level.goslings)

    named = levers.named()
    return {
        name: order(name, in_year(named[name], year)) if name in named else Order(on_line=1)
        for name in LEVERS
    }


def either(first_where: NDArray[np.bool_], first: Orders, second: Orders) -> Orders:
    """Each run's own orders, where some runs are maintaining and the others are not."""

    def pick(one: Values, other: Values) -> Values:
        same = np.isscalar(one) and np.isscalar(other) and one == other
        return one if same else np.where(first_where, one, other)

    parts = [field.name for field in fields(Order)]
    return {
        name: Order(*(pick(getattr(first[name], x), getattr(second[name], x)) for x in parts))
        for name in first
    }
