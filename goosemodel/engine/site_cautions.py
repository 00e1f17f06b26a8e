"""Where the things that a user has said of a site do not go together, and what is already past."""

from collections.abc import Iterator

from goosemodel.engine.matrix import goslings_per_nest, spared
from goosemodel.engine.site import past_orders
from goosemodel.engine.start import Start, goslings_per_adult, mean_values
from goosemodel.grammar import listed, number_of
from goosemodel.scenario.in_use import levers_shown
from goosemodel.scenario.lever_kinds import Group
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site import ENOUGH_FOR_A_TREND, UNKNOWN, SiteModel

_MOST_GOSLINGS_A_NEST = 6
_APART = 0.15
"""Two growth rates conflict if they differ by this much, which one odd year hardly explains."""
_MISCOUNTED = 0.3
"""Counting error alone may part two counts by this share."""
_FASTEST = 1.3
_LEAP = 5
"""A count this many times the one before, or this much smaller, is worth making again."""


def conflicts(scenario: Scenario, start: Start) -> Iterator[str]:
    """A warning for each pair of answers that the site model can only split the difference of."""
    site, adults, goslings = scenario.site_model, scenario.population, scenario.goslings
    if site is None or site.estimate is None:
        return
    nests = None if site.nests_year else site.nests_found
    if nests is not None and nests > adults / 2:
        yield (
            f"{number_of(round(nests), 'nest takes', 'nests take')} {2 * nests:,.0f} adults, but "
            f"{number_of(round(adults), 'goose was', 'geese were')} counted. Check both: geese "
            "that nest here may be elsewhere when you count."
        )
    if nests is not None and (goslings or 0) * scenario.nest_reach > _MOST_GOSLINGS_A_NEST * nests:
        yield (
            f"{number_of(round(goslings or 0), 'gosling is', 'goslings are')} too many for the "
            f"{number_of(round(nests), 'nest')} found. Some nests "
            "were missed, or broods walk in: lower the nests within reach."
        )
    if site.estimate.counts < ENOUGH_FOR_A_TREND and site.trend_year is None:
        yield from _against_the_trend(scenario, site, start)


def about_the_counts(scenario: Scenario) -> Iterator[str]:
    """Warn of a last count that is far from the one before."""
    if scenario.site_model and scenario.counts and len(scenario.counts.observed()) > 1:
        *_, (then, earlier, _), (year, last, _) = scenario.counts.observed()
        rounded_up = any(row.birds_taken for row in scenario.counts.rows if then <= row.year < year)
        rose, fell = last + 1 > _LEAP * (earlier + 1), earlier + 1 > _LEAP * (last + 1)
        if rose or (fell and not rounded_up):
            yield (
                f"The count of {last:,.0f} in {year} is far from the {earlier:,.0f} of {then}. One "
                "count cannot tell a lasting change from geese that were elsewhere, or visiting, "
                "that day. The forecast allows for both: count again before you act on it."
            )


def _against_the_trend(scenario: Scenario, site: SiteModel, start: Start) -> Iterator[str]:
    """Set the trend that the user stated against their counts, young and management so far."""
    if (stated := site.stated_growth()) is None:
        return
    rate = stated[0]
    said = f"You said that the flock has been {_course(rate)}"
    if site.trend != UNKNOWN and not _course(rate).startswith(site.trend):
        yield f"{said}, and also that it has been {site.trend}. The forecast uses the rate."
    if rate > _FASTEST:
        yield f"{said}. Geese hardly breed that fast: most must be moving in, which may not last."
    if scenario.counts and len(scenario.counts.observed()) == 2:
        (then, earlier, _), (year, last, _) = scenario.counts.observed()
        counted = ((last + 1) / (earlier + 1)) ** (1 / (year - then))
        if abs(counted - rate) > _APART + _MISCOUNTED / (year - then):
            yield f"{said}, but your counts have it {_course(counted)}. The forecast weighs both."
    if scenario.population and (doubt := _against_the_young(scenario, site, start, rate)):
        yield f"{said}, but {doubt}. The forecast weighs both."


def _against_the_young(
    scenario: Scenario, site: SiteModel, start: Start, stated: float
) -> str | None:
    """Why the flock's own births and deaths could not give the ``stated`` growth rate, if so."""
    values = mean_values(scenario, scenario.today, start)
    young, evidence = _young_for_each_adult(scenario, site, start)
    lasting = scenario.rates.natural()["adult_survival"].mean * spared(values, Group.ADULTS)
    implied = float(lasting + young * values["juvenile_survival"] * spared(values, Group.YOUNG))
    if evidence:
        conflict, cause = abs(implied - stated) > _APART, "that year was unusual"
    else:
        # Borrowed rates are in doubt, and neighbours may make up for much of the work.
        conflict = stated - implied > (_APART if scenario.nearby == 0 else 2 * _APART)
        evidence, cause = "the vital rates and management so far", "less is done than you entered"
    if not conflict:
        return None
    other = "leaving or dying" if implied > stated else "moving in, or living longer"
    return (
        f"{evidence} would by themselves have it {_course(implied)}. Either {cause}, or geese "
        f"are {other}"
    )


def _young_for_each_adult(
    scenario: Scenario, site: SiteModel, start: Start
) -> tuple[float, str | None]:
    """The goslings raised for each adult, and in words any count that this rests on."""
    adults, goslings, nests = scenario.population, scenario.goslings, site.nests_found
    if goslings is not None:
        counted = f"{number_of(round(goslings), 'gosling')} for {number_of(round(adults), 'adult')}"
        return goslings / adults, counted
    if nests is None or not scenario.nest_reach:
        return goslings_per_adult(scenario, start), None
    values = mean_values(scenario, scenario.today, start)
    raised = nests / scenario.nest_reach * spared(values, Group.NESTS) * goslings_per_nest(values)
    flock = number_of(round(adults), "goose", "geese")
    return float(raised) / adults, f"{number_of(round(nests), 'nest')} for {flock}"


def past_note(scenario: Scenario) -> Iterator[str]:
    """Say which of the forecast's first years no plan can change."""
    past, first = past_orders(scenario), scenario.start_year
    paid = [name for name in levers_shown(scenario) if name in PAID_LEVERS]
    fixed = [LEVERS[name].label.lower() for name in paid if any(name in x for x in past)]
    if not first or not fixed:
        return
    last = first + len(past) - 1
    years = str(first) if last == first else f"{first} to {last}"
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
