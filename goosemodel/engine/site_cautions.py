"""Where the things that a user has said of a site do not go together, and what is already past."""

from collections.abc import Iterator

from goosemodel.engine.matrix import spared
from goosemodel.engine.site import past_orders
from goosemodel.engine.start import Start, mean_values
from goosemodel.grammar import listed
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS, Group
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND

_MOST_GOSLINGS_A_NEST = 6
_APART = 0.15
"""Two growth rates conflict if they differ by this much, which one odd year hardly explains."""
_FASTEST = 1.3


def conflicts(scenario: Scenario, start: Start) -> Iterator[str]:
    """A warning for each pair of answers that the site model can only split the difference of."""
    site, adults, goslings = scenario.site_model, scenario.population, scenario.goslings
    if site is None or site.estimate is None:
        return
    nests = site.nests_found
    if nests is not None and nests > adults / 2:
        yield (
            f"{nests:,.0f} nests take {2 * nests:,.0f} adults, but {adults:,.0f} geese were "
            "counted. Check both: geese that nest here may be elsewhere when you count."
        )
    if nests is not None and (goslings or 0) * scenario.nest_reach > _MOST_GOSLINGS_A_NEST * nests:
        yield (
            f"{goslings:,.0f} goslings are too many for the {nests:,.0f} nests found. Some nests "
            "were missed, or broods walk in: lower the nests within reach."
        )
    stated = site.stated_growth()
    if stated is None or site.estimate.counts >= ENOUGH_FOR_A_TREND:
        return
    said = f"You said that the flock has been {_course(stated[0])}"
    if stated[0] > _FASTEST:
        yield f"{said}. Geese hardly breed that fast: most must be moving in, which may not last."
    if goslings is None or not adults:
        return
    values = mean_values(scenario, scenario.current, start)
    lasting = scenario.rates.natural()["adult_survival"].mean * spared(values, Group.ADULTS)
    young = goslings / adults * values["juvenile_survival"] * spared(values, Group.YOUNG)
    if abs((implied := float(lasting + young)) - stated[0]) > _APART:
        other = "leaving or dying" if implied > stated[0] else "moving in, or living longer"
        yield (
            f"{said}, but {goslings:,.0f} goslings for {adults:,.0f} adults would by themselves "
            f"have it {_course(implied)}. Either that year was unusual, or geese "
            f"are {other}. The forecast weighs both."
        )


def past_note(scenario: Scenario) -> Iterator[str]:
    """Say which of the forecast's first years no plan can change."""
    past, first = past_orders(scenario), scenario.start_year
    if not first or not any(name in year for year in past for name in PAID_LEVERS):
        return
    last = first + len(past) - 1
    years = str(first) if last == first else f"{first} to {last}"
    fixed = [LEVERS[name].label.lower() for name in PAID_LEVERS if any(name in x for x in past)]
    yield (
        f"For {years}, the {listed(fixed)} in the forecast {'are' if fixed[1:] else 'is'} "
        "what your counts record, or else management so far. No plan changes that, and no total "
        "includes it."
    )


def _course(growth_rate: float) -> str:
    if abs(growth_rate - 1) < 0.005:
        return "steady"
    return (
        f"{'growing' if growth_rate > 1 else 'shrinking'} about {abs(growth_rate - 1):.0%} a year"
    )
