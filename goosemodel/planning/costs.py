"""What a year's work costs: a fixed price for each action used, and a price a nest or bird."""

from goosemodel.engine.projection import Year
from goosemodel.runs.arrays import Array, is_nothing
from goosemodel.scenario.costs import Costs


def cost_of(year: Year, prices: Costs) -> Array:
    """For each run. Hunting costs nothing.

    A fixed price is due whenever the plan orders the action and there are geese to work on, even
    if by chance the crew then finds no nest or catches no bird.
    """
    season = year.season
    cost: Array = prices.per_nest * season.nests.taken
    cost += prices.per_adult * season.adult_cull.taken
    cost += prices.per_gosling * season.gosling_cull.taken
    any_geese = season.spring >= _ANY_GEESE
    for lever, fixed in (("nest_treatment", prices.nest_fixed), ("cull", prices.cull_fixed)):
        ordered = year.orders[lever].asks_for_any
        if fixed and not is_nothing(ordered):
            cost += fixed * (ordered & any_geese)
    return cost


def present_value(cost: Array, year: int, prices: Costs) -> Array:
    """The first year's spending is not discounted."""
    return cost / (1 + prices.discount_rate) ** year if prices.discount_rate else cost


_ANY_GEESE = 0.5
"""Without whole birds a flock never quite reaches zero, but nobody is paid to chase a fraction."""
