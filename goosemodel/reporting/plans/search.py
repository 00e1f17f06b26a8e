"""A search's result in words and as a table."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from goosemodel.planning.finalists import (
    CHEAPEST,
    FOR_A_BUDGET,
    FOR_THE_GOAL,
    LEAST_NUISANCE,
    LOWEST_NET,
    OF_NUISANCE,
    SMALLEST,
    Objection,
)
from goosemodel.planning.search import Search
from goosemodel.reporting import chart_style, palette, tables
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.chart_style import as_text
from goosemodel.reporting.plans import comparison, description
from goosemodel.reporting.plans.names import letters
from goosemodel.reporting.tables import Column, Figure, Table
from goosemodel.scenario.in_use import used_in
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

_REBOUND = 0.15
"""A fall this far below the wanted chance, once it was reached, is worth a warning."""
_NEARLY_ALL = 0.98


def headline(scenario: Scenario, result: Search) -> str:
    """Describe the best plan that the search found, or say why none meets the goal."""
    what, among = description.describe(scenario, result.best.plan), "plan"
    what = what[0].lower() + what[1:]
    if not result.killing:
        among = "plan without killing"
    if result.is_own:
        return _own_plan_wins(scenario, result, among, what)
    idle = not used_in(result.best.plan.parts()) & PAID_LEVERS.keys()
    if result.kind == LOWEST_NET:
        if idle:
            return f"No {among} that we found saves more clean-up than it costs, at these prices."
        return f"The {among} that we found to cost least, with the clean-up: {what}"
    if result.kind in FOR_A_BUDGET:
        budget = fmt.money(scenario.budget or 0, scenario.costs.currency, exact=True)
        less, least = "the flock smaller", "the fewest geese"
        if result.kind == LEAST_NUISANCE:
            less, least = "the nuisance less", "the least nuisance"
        if idle:
            return f"{budget} a year buys nothing that makes {less}, at these prices."
        return f"For {budget} a year, the {among} that we found to leave {least}: {what}"
    goal = _goal(scenario)
    if not result.found:
        chance = fmt.chance(result.best.chance, scenario.wanted_chance)
        return (
            f"No {among} has {goal}, with hunting as it is. The most that can be done makes "
            f"the chance {chance}: {what} Try a later deadline or a higher objective."
        )
    if idle:
        return f"The goal is met with no round-up and no nest treatment: there is already {goal}."
    if result.kind == CHEAPEST:
        return f"The cheapest {among} that we found with {goal}: {what}"
    return f"The {among} that we found to kill fewest birds, with {goal}: {what}"


def key_figures(scenario: Scenario, result: Search) -> list[Figure]:
    """Return the best plan's final flock, cost, birds killed and nests treated."""
    measures = comparison.measures(scenario, result.outcome)
    wanted: tuple[str, ...] = ("Geese in", "Total cost", "Birds killed", "Birds moved")
    wanted += ("Nuisance", "Net cost") if result.kind in OF_NUISANCE else ("Nests treated",)
    shown = {name: text.split("\n") for name, text in measures.items() if name.startswith(wanted)}
    return [
        Figure(
            name,
            value.capitalize() if value.islower() else value,
            tuple(f"95% range: {x}" for x in rest),
        )
        for name, (value, *rest) in shown.items()
    ]


def check(scenario: Scenario, result: Search) -> str:
    """Say how the best plan did in futures that had no part in choosing it."""
    best, fresh = result.best, result.fresh
    lead = f"Checked on {scenario.runs:,} fresh simulated futures"
    if scenario.has_whole_birds:
        lead += ", with whole birds"
    if result.kind == LOWEST_NET:
        net = [fmt.money(x.scores.net_cost.item(), scenario.costs.currency) for x in (fresh, best)]
        return f"{lead}: the net cost is {net[0]} on average, against {net[1]} in the search."
    if result.kind in FOR_A_BUDGET:
        is_flock = result.kind == SMALLEST
        marks = [
            (x.scores.flock if is_flock else x.scores.goose_days).item() for x in (fresh, best)
        ]
        found = fmt.geese(marks[0]) if is_flock else fmt.so_many(marks[0], "goose-day")
        dearest = fmt.money(round(fresh.dearest_year), scenario.costs.currency, exact=True)
        excess = fresh.dearest_year - (scenario.budget or 0)
        over = " That is over the budget." if excess > 0.5 else ""
        return (
            f"{lead}: {found} on average, against {fmt.about(marks[1])} in "
            f"the search. In 39 of 40 futures no year costs more than {dearest}.{over}"
        )
    text = f"{lead}: the chance is {fresh.chance:.1%}, against {best.chance:.1%} in the search."
    if not result.found or fresh.chance >= scenario.wanted_chance:
        return text
    luck = 2 * math.sqrt(2 * best.chance * (1 - best.chance) / scenario.runs)
    if best.chance - fresh.chance <= luck:
        return f"{text} That is within the luck of the draw."
    return f"{text} The search had some luck, so allow a little more effort."


def passed_over(scenario: Scenario, result: Search) -> list[str]:
    """Say why each of the user's plans that seems to do better was ruled out."""
    sentences = []
    for ruled_out in result.passed_over:
        point = ruled_out.point
        dearest = fmt.money(point.dearest_year, scenario.costs.currency)
        lowest = fmt.chance(point.chance, scenario.wanted_chance)
        reasons = {
            Objection.CHANGES_HUNTING: (
                "it changes hunting, which is not costed and which the search leaves as it is"
            ),
            Objection.SLIPS_BACK: (
                f"it meets the goal in {fmt.spring(scenario, scenario.due)}, but the flock "
                f"rebounds and the chance later falls to {lowest}"
            ),
            Objection.OVER_BUDGET: (
                f"its average year fits the budget, but its dearest year can cost {dearest}"
            ),
        }
        letter, reason = _letter(scenario, point.plan), reasons[ruled_out.objection]
        sentences.append(f"Your plan {letter} is ruled out: {reason}.")
    return sentences


def timing(scenario: Scenario, result: Search) -> str | None:
    """Warn if the flock reaches the objective and then rebounds, or return ``None``.

    A plan that only acts above the objective can be there at the deadline and not in between.
    """
    chances = [year.chance or 0 for year in result.outcome.years[1:]]
    arrived = next((i for i, x in enumerate(chances) if x >= scenario.wanted_chance), None)
    if result.kind not in FOR_THE_GOAL or arrived is None:
        return None
    lowest = min(chances[arrived:])
    if lowest > scenario.wanted_chance - _REBOUND:
        return None
    when = fmt.spring(scenario, chances.index(lowest, arrived) + 1)
    return (
        f"Under this plan the flock falls and rebounds: in {when} the chance of being at the "
        f"objective is only {fmt.chance(lowest)}. For a plan that stays there, set an earlier "
        "deadline."
    )


def limits(scenario: Scenario, result: Search) -> str | None:
    """Say why a budget is not spent or a flock falls no further, or return ``None``."""
    years = result.outcome.actions
    if emptied := [x for year in years if (x := year.culled.share or 0) > _NEARLY_ALL]:
        newcomers = " The geese that are left are newcomers." if years[-1].arrivals > 0 else ""
        birds = "every bird" if min(emptied) > 1 - 1e-9 else "nearly every bird"
        when = f"{len(emptied)} of its {len(years)} years" if years[1:] else "its one year"
        return f"In {when} this plan kills {birds}.{newcomers}"
    reach = scenario.nest_reach
    treats_all = all((year.nests_treated.share or 0) > _NEARLY_ALL * reach for year in years)
    if treats_all and not (result.killing or scenario.search_with.named()):
        which = f"that can be reached, which is {reach:.0%} of them" if reach < 1 else "there is"
        return f"This plan treats every nest {which}, so without killing more money buys no more."
    return None


def frontier_summary(scenario: Scenario, result: Search) -> str:
    """Compare the cheapest plan that meets the goal with the one that kills fewest."""
    first, last = result.frontier[0], result.frontier[-1]
    costs = [fmt.money(point.cost, scenario.costs.currency) for point in (first, last)]
    text = f"Of these plans that meet the goal, the cheapest costs {costs[0]} and kills "
    text += fmt.so_many(first.culled, "bird") if first.culled else "no birds"
    if last is first:
        text += "; we found none that kills fewer."
    else:
        fewest = fmt.about(last.culled) if last.culled else "none"
        text += f"; the one that kills fewest costs {costs[1]} and kills {fewest}."
    return text


def frontier_table(scenario: Scenario, result: Search) -> Table:
    """Tabulate the plans that trade cost against birds killed, cheapest first."""
    points, currency = result.frontier, scenario.costs.currency
    return Table(
        [
            Column("Plan", [description.describe(scenario, point.plan) for point in points]),
            Column(
                comparison.total_cost_heading(scenario, with_rate=True),
                [x.cost for x in points],
                lambda x: fmt.money(x, currency),
            ),
            Column("Birds killed in round-ups", [x.culled for x in points], tables.birds),
            Column("Chance of the objective", [x.chance for x in points], fmt.chance),
        ]
    )


def _own_plan_wins(scenario: Scenario, result: Search, among: str, what: str) -> str:
    if result.kind in FOR_A_BUDGET:
        budget = fmt.money(scenario.budget or 0, scenario.costs.currency, exact=True)
        less = "fewer geese" if result.kind == SMALLEST else "less nuisance"
        better = f"{among} for {budget} a year that leaves {less}"
    elif result.kind == LOWEST_NET:
        better = f"{among} that costs less, with the clean-up,"
    elif result.kind == CHEAPEST:
        better = f"{among} with {_goal(scenario)} that costs less"
    else:
        better = f"{among} with {_goal(scenario)} that kills fewer birds"
    return f"We found no {better} than your plan {_letter(scenario, result.best.plan)}: {what}"


def _letter(scenario: Scenario, plan: Plan) -> str:
    return letters(scenario.plans)[scenario.plans.index(plan)]


def _goal(scenario: Scenario) -> str:
    when = fmt.spring(scenario, scenario.due)
    return (
        f"{fmt.a_chance(scenario.wanted_chance)} of being at or below "
        f"{fmt.exact_geese(scenario.objective or 0)} "
        + (f"in each year from {when}" if scenario.due < scenario.horizon else f"in {when}")
    )


def frontier_chart(scenario: Scenario, result: Search) -> go.Figure:
    """Chart cost against birds killed for the plans that meet the goal, and star the best."""
    currency, points = scenario.costs.currency, result.frontier

    def trace(name: str, chosen: Sequence[Any], **style: Any) -> go.Scatter:
        return go.Scatter(
            name=name,
            x=[point.culled for point in chosen],
            y=[point.cost for point in chosen],
            text=[
                as_text(f"{fmt.money(x.cost, currency)}, {fmt.about(x.culled)} killed")
                for x in chosen
            ],
            hovertemplate="%{text}<extra></extra>",
            cliponaxis=False,
            **style,
        )

    line = {"color": palette.BLUE, "width": 2}
    traces = [trace("Plans that meet the goal", points, mode="lines+markers", line=line)]
    if result.found:
        star = {"color": palette.VERMILION, "size": 16, "symbol": "star"}
        traces.append(trace("The plan above", [result.best], mode="markers", marker=star))
    zero = {"rangemode": "tozero", "tickformat": ","}
    unit = f" ({as_text(currency)})" if currency else ""
    cost = comparison.total_cost_heading(scenario) + unit
    axes = {"title": "Birds killed in round-ups", **zero}, {"title": cost, **zero}
    return go.Figure(traces, chart_style.layout(*axes, height=320) | {"hovermode": "closest"})
