"""A forecast as SPRAG's users look for it: λ first."""

import math

from goosemodel.engine.forecast import Forecast
from goosemodel.grammar import listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.tables import Figure
from goosemodel.runs.summaries import Interval
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levers import ADDED_LEVERS, LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario


def key_figures(scenario: Scenario, result: Forecast) -> list[Figure]:
    """λ with its intervals, next year's flock, and the time to the objective with its chance."""
    _, _, time, chance = narrative.key_figures(scenario, result)
    spring = result.years[1]
    details = (
        fmt.range_95(spring.low, spring.high),
        f"Median; the mean is {fmt.about(spring.mean)}",
    )
    return [
        _growth(result),
        Figure("Geese next year", fmt.about(spring.median).capitalize(), details),
        time,
        chance,
    ]


def _growth(result: Forecast) -> Figure:
    growth, typical, yearly = result.lambda_, result.lambda_typical, result.lambda_annual
    if growth is None or typical is None:
        return Figure("Growth rate, λ", "None", ("An empty flock has no growth rate.",))
    kind = "Growth rate, λ" if math.isclose(typical, growth.mean) else "Median growth rate, λ"
    return Figure(
        kind,
        f"{typical:.3f} ({fmt.yearly_change(typical)} a year)",
        (
            f"95% range: {_ends(growth)}",
            f"In any one year: {_ends(yearly)}",
            f"At mean rates (eigenvalue): {result.lambda_deterministic:.3f}",
        ),
    )


def _ends(growth: Interval) -> str:
    return fmt.from_to(f"{growth.low:.3f}", f"{growth.high:.3f}")


def beyond_the_page(scenario: Scenario, plan: Plan) -> str | None:
    """Name whatever else shapes the forecast, that a page of rates and shares does not show."""
    added = [LEVERS[x].label.lower() for x in ADDED_LEVERS if x in used_by(scenario, plan)]
    in_use = {
        "linked sites": scenario.sites,
        "geese moving in": scenario.refill or scenario.immigrants,
        "a capacity": scenario.capacity is not None,
        "a summer count": scenario.count_type != "spring",
        "nests out of reach": scenario.nest_reach < 1,
        "other levels at the objective": plan.maintenance,
        "doubt about the rates": any(rate.se for rate in scenario.rates.by_name().values()),
    }
    parts = [*(name for name, used in in_use.items() if used), *added]
    return f"Also in use, from other pages: {listed(parts)}." if parts else None
