"""Plans side by side, in words and tables."""

import math
from collections.abc import Sequence

from goosemodel.engine.actions import OFTEN_SHORT
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.grammar import listed, plural
from goosemodel.planning.compare import Comparison, Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import tables
from goosemodel.reporting.plans import description, nuisance
from goosemodel.reporting.plans.names import labels, letters, quoted_name
from goosemodel.reporting.tables import Column, Table, year_numbers
from goosemodel.runs.summaries import Interval
from goosemodel.scenario.in_use import (
    actions_shown,
    actions_with,
    prices_shown,
    unquoted,
    weighs_nuisance,
)
from goosemodel.scenario.lever_kinds import Action
from goosemodel.scenario.levers import ACTIONS
from goosemodel.scenario.schema import Scenario


def meets(scenario: Scenario, plan: Outcome) -> bool:
    """Whether a plan has the wanted chance of the objective at the deadline."""
    return goal_chance(scenario, plan) >= scenario.wanted_chance - 1e-9


def goal_chance(scenario: Scenario, plan: Outcome) -> float:
    """A plan's chance of the objective at the deadline, which need not be the last year."""
    return plan.years[scenario.due].chance or 0


def who_meets(scenario: Scenario, plans: Sequence[Outcome]) -> str:
    """Which plans meet the goal, as in "Plans A and C have at least an 80% chance"."""
    good = [x for x, plan in zip(letters(plans), plans, strict=True) if meets(scenario, plan)]
    who = f"{plural(len(good), 'Plan')} {listed(good)}" if good else "No plan"
    verb = "have" if len(good) > 1 else "has"
    return f"{who} {verb} at least {fmt.a_chance(scenario.wanted_chance)}"


def total_cost_heading(scenario: Scenario, *, with_rate: bool = False) -> str:
    """The heading of a total cost, which says if it is discounted.

    A file is read with no key beside it, so there the heading goes ``with_rate``.
    """
    rate = scenario.costs.discount_rate
    if not rate:
        return "Total cost"
    return "Total cost, discounted" + (f" at {fmt.percent(rate)} a year" if with_rate else "")


def shortfall(plans: Sequence[Outcome], names: Sequence[str] = ()) -> str | None:
    """A warning that plans ask for more nests or birds than there are, or ``None`` if none does.

    The plans are called by their ``names``, or else by their letters.
    """
    names = names or letters(plans)
    sentences = []
    for thing in dict.fromkeys(action.thing for action in ACTIONS.values()):
        keys = [key for key, action in ACTIONS.items() if action.thing == thing]
        worst = [
            max(getattr(year, key).short for year in plan.actions for key in keys) for plan in plans
        ]
        short = {name: x for name, x in zip(names, worst, strict=True) if x >= OFTEN_SHORT}
        if short:
            sure = min(short.values()) > 1 - OFTEN_SHORT
            verb = plural(len(short), "asks", "ask") if sure else "may ask"
            sentences.append(
                f"{plural(len(short), 'Plan')} {listed(list(short))} {verb} for more {thing}s than "
                "can be found."
            )
    return " ".join([*sentences, "The figures count only what is there."]) if sentences else None


def headline(scenario: Scenario, result: Comparison) -> str:
    """Name the plans that meet the goal, the best without killing, and what doing nothing gives.

    Without a goal, or with no plan that meets it, it names the plan that goes furthest.
    """
    plans, goal = result.plans, result.plans[0].objective
    end, sign = fmt.spring(scenario, scenario.horizon), -1 if goal and goal.recovery else 1

    def furthest(among: Sequence[Outcome]) -> Outcome:
        return min(among, key=lambda x: (sign * x.final_population.median, x.total_cost.mean))

    def leaves(plan: Outcome, when: str = "") -> str:
        flock = fmt.geese(plan.final_population.median)
        return f"{quoted_name(plan)} leaves {flock}{when}{_price(scenario, plan)}"

    good = [plan for plan in plans if goal and meets(scenario, plan)]
    lead = min(good, key=lambda x: x.total_cost.mean) if good else furthest(plans)
    sentences = [f"{leaves(lead, f' in {end}')}."]
    if goal:
        aim = (
            f"at least {fmt.a_chance(scenario.wanted_chance)} of being {fmt.side(goal.recovery)} "
            f"{fmt.exactly(goal.target)} in {fmt.spring(scenario, scenario.due)}"
        )
        if len(good) == 1:
            only = "Only " if plans[1:] else ""
            sentences = [f"{only}{quoted_name(lead)} has {aim}{_price(scenario, lead)}."]
        elif good:
            who = "Every plan has" if len(good) == len(plans) else f"{len(good)} plans have"
            cheapest = f"{quoted_name(lead)}{_price(scenario, lead)}"
            sentences = [f"{who} {aim}. The cheapest of them is {cheapest}."]
        else:
            sentences.insert(0, f"No plan has {aim}.")
    others = [plan for plan in plans if plan is not lead and not plan.culled.mean]
    working = [plan for plan in others if plan.total_cost.mean]
    idle = [plan for plan in others if plan not in working]
    if working and lead.culled.mean:
        sentences.append(f"Without a cull, {leaves(furthest(working))}.")
    if idle:
        sentences.append(f"{leaves(idle[0])}.")
    return " ".join(sentences)


def _price(scenario: Scenario, plan: Outcome) -> str:
    """Such as ", for $9,000 and about 60 birds killed in round-ups". Nothing if it is free."""
    currency, parts = scenario.costs.currency, []
    if plan.net_cost:
        parts.append(f"{fmt.money(plan.net_cost.mean, currency)} with clean-up")
    elif plan.total_cost.mean:
        parts.append(fmt.money(plan.total_cost.mean, currency))
    if parts and scenario.costs.discount_rate:
        parts[0] += " (discounted)"
    if plan.culled.mean:
        parts.append(f"{fmt.so_many(plan.culled.mean, 'bird')} killed in round-ups")
    return f", for {listed(parts)}" if parts else ""


def measures(scenario: Scenario, plan: Outcome) -> dict[str, str]:
    """Each figure of a plan by its heading, with the range on a second line."""
    currency, flock = scenario.costs.currency, plan.final_population

    def count(found: Interval) -> str:
        return _ranged(fmt.about(found.mean), fmt.span(found.low, found.high))

    def money(found: Interval) -> str:
        spread = fmt.money_span(found.low, found.high, currency)
        return _ranged(fmt.money(found.mean, currency), spread)

    found = {
        f"Geese in {fmt.spring(scenario, scenario.horizon)}": _ranged(
            fmt.about(flock.median), fmt.span(flock.low, flock.high)
        )
    }
    if goal := plan.objective:
        for year in dict.fromkeys((scenario.due, scenario.horizon)):
            heading = f"Chance of the objective in {fmt.spring(scenario, year)}"
            found[heading] = _chance(scenario, plan.years[year].chance or 0)
        found["Years to first reach it"] = _years(goal, scenario.horizon)
    return found | {
        "Cost a year": money(plan.yearly_cost),
        total_cost_heading(scenario): money(plan.total_cost),
        **nuisance.money_measures(scenario, plan),
        **{x.heading: count(getattr(plan, x.key)) for x in _deaths_first(scenario, [plan])},
        **nuisance.measure(scenario, plan),
    }


def _deaths_first(scenario: Scenario, plans: Sequence[Outcome]) -> list[Action]:
    shown = actions_shown(scenario) | actions_with(lambda x: any(getattr(y, x).mean for y in plans))
    return sorted(shown.values(), key=lambda action: not action.kills)


def table(scenario: Scenario, plans: Sequence[Outcome]) -> Table:
    """The plans side by side: a column for each, and a row for each figure."""
    found = [measures(scenario, plan) for plan in plans]
    columns = [Column("Plan", ["What it does", *found[0]])]
    for label, plan, figures in zip(labels(plans, 80), plans, found, strict=True):
        what = description.describe(scenario, scenario.find_plan(plan.name))
        columns.append(Column(label, [f"\n{what}", *figures.values()]))
    return Table(columns)


def key(scenario: Scenario) -> str:
    """How to read the table of plans."""
    text = (
        "Geese and years are medians: half of the futures have more. Costs, birds and nests are "
        f"averages of the futures, over {fmt.planned_years(scenario)}. With each figure is "
        "the range of 95 in 100 futures; for a chance, how far another set of simulated futures "
        f"could move it. {description.hunting(scenario)} Hunting is not costed. "
        f"{nuisance.key(scenario)}"
    )
    if rate := scenario.costs.discount_rate:
        text += f" Total costs are discounted at {fmt.percent(rate)} a year; yearly costs are not."
    return text


def placeholders(scenario: Scenario) -> str | None:
    """A warning that prices are placeholders, or ``None`` if all are the user's own."""
    if not (prices := unquoted(scenario)):
        return None
    if prices == prices_shown(scenario):
        return "All prices are placeholders, not quotes, so the costs are only an illustration."
    names = "; ".join(price.field.label.lower() for price in prices)
    return f"These prices are still placeholders, not quotes: {names}."


def download(scenario: Scenario, plans: Sequence[Outcome]) -> Table:
    """The comparison for a spreadsheet, with a row for each plan and a number in each cell."""
    columns = [Column("Plan", [plan.name for plan in plans])]

    def add_range(heading: str, name: str, middle: str = "mean") -> None:
        for part, said in ((middle, middle), ("low", "low (2.5%)"), ("high", "high (97.5%)")):
            values = [getattr(getattr(plan, name), part) for plan in plans]
            columns.append(Column(f"{heading}: {said}", values, tables.birds))

    add_range("Geese in the last year", "final_population", "median")
    if plans[0].objective:
        for year in dict.fromkeys((scenario.due, scenario.horizon)):
            heading = f"Chance of the objective in {fmt.spring(scenario, year)}"
            columns.append(Column(heading, [x.years[year].chance for x in plans], tables.share))
        for part in ("median", "low", "high"):
            years = [getattr(plan.objective, f"years_{part}") for plan in plans]
            never = f"more than {scenario.horizon}"
            years = [never if count is None else count for count in years]
            columns.append(Column(f"Years to the objective: {part}", years))
    add_range("Cost a year", "yearly_cost")
    add_range(total_cost_heading(scenario, with_rate=True), "total_cost")
    if plans[0].net_cost:
        add_range("Clean-up cost", "cleanup_cost")
        add_range("Net cost, with clean-up", "net_cost")
        years = [plan.payback_years or nuisance.payback(scenario, plan) for plan in plans]
        columns.append(Column("Years to pay back", years))
    for action in _deaths_first(scenario, plans):
        add_range(action.heading, action.key)
    if weighs_nuisance(scenario):
        add_range("Goose-days in all", "goose_days")
    return Table(columns)


def flocks_table(plans: Sequence[Outcome]) -> Table:
    """Each plan's median spring flock and 95% range, year by year."""
    columns = [Column("Year", year_numbers(plans[0]))]
    for label, plan in zip(labels(plans), plans, strict=True):
        for part in ("median", "low", "high"):
            values = [getattr(year, part) for year in plan.years]
            columns.append(Column(f"{label}: {part}", values, tables.birds))
    return Table(columns)


def costs_table(scenario: Scenario, plans: Sequence[Outcome]) -> Table:
    """Each plan's mean and high cost, year by year."""
    years = [(scenario.start_year or 1) + year for year in range(scenario.horizon)]
    columns = [Column("Year", years)]
    for label, plan in zip(labels(plans), plans, strict=True):
        for part in ("mean", "high"):
            columns.append(
                Column(
                    f"{label}: {part}",
                    [getattr(cost, part) for cost in plan.costs],
                    lambda amount: fmt.money(amount, scenario.costs.currency),
                )
            )
    return Table(columns)


def shared_notes(plans: Sequence[Outcome]) -> list[str]:
    """The notes that every plan has, which need saying only once."""
    return [note for note in plans[0].notes if all(note in plan.notes for plan in plans)]


def chart_summary(scenario: Scenario, plans: Sequence[Outcome]) -> str:
    """Where each plan's line ends, in a sentence."""
    ends = [
        f"{fmt.about(plan.final_population.median)} under {letter}"
        for letter, plan in zip(letters(plans), plans, strict=True)
    ]
    return (
        f"The lines are the median spring flock, ending at {listed(ends)}. The bars "
        f"hold 95 of 100 futures in {fmt.spring(scenario, scenario.horizon)}."
    )


def _ranged(middle: str, spread: str) -> str:
    return middle if spread == middle else f"{middle}\n{spread}"


def _chance(scenario: Scenario, chance: float) -> str:
    """With Wilson's interval for a share of the runs."""
    shrink = 1.96**2 / scenario.runs
    centre = (chance + shrink / 2) / (1 + shrink)
    half = math.sqrt(shrink * chance * (1 - chance) + shrink**2 / 4) / (1 + shrink)
    ends = dict.fromkeys(fmt.chance(end) for end in (centre - half, centre + half))
    return _ranged(fmt.chance(chance, scenario.wanted_chance), " to ".join(ends))


def _years(goal: ObjectiveOutlook, horizon: int) -> str:
    def shown(count: int | None) -> str:
        return f"more than {horizon}" if count is None else str(count)

    if goal.years_high == 0:
        return "already there"
    ends = dict.fromkeys(map(shown, (goal.years_low, goal.years_high)))
    return _ranged(shown(goal.years_median), " to ".join(ends))
