"""A stress test in words and as a table."""

from goosemodel.grammar import listed, number_of, plural
from goosemodel.planning.compare import Outcome
from goosemodel.planning.stress import FUNDING, StressTest, funded_years, with_more_geese
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison
from goosemodel.reporting.plans.names import labels, letters
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.schema import Scenario

_PLACES = ("1st", "2nd", "3rd", "4th", "5th", "6th")


def premise(scenario: Scenario, kind: str) -> str:
    """Word a stress test's assumption as a clause that starts with "If"."""
    if kind == FUNDING:
        years = funded_years(scenario)
        when = f"after {fmt.years(years)}" if years else "before work begins"
        return f"If funding stops {when}"
    scenario, more, changes = overall(scenario), overall(with_more_geese(scenario)), []
    if more.refill != scenario.refill or more.immigrants == scenario.immigrants:
        was, now = fmt.percent(scenario.refill), fmt.percent(more.refill)
        instead = f" instead of {was}" if was != now and scenario.refill else ""
        changes.append(f"neighbours take {now} of empty places each year{instead}")
    if more.immigrants != scenario.immigrants:
        arrive = number_of(more.immigrants, "newcomer arrives", "newcomers arrive")
        instead = f" instead of {fmt.exactly(scenario.immigrants)}" if scenario.immigrants else ""
        changes.append(f"{arrive} each year{instead}")
    return f"If {listed(changes)}"


def verdict(scenario: Scenario, test: StressTest) -> str:
    """Say which plan the test changes most, whether the ranking holds and which meet the goal."""
    lead = premise(scenario, test.kind)
    if test.kind == FUNDING and funded_years(scenario) >= scenario.horizon - scenario.years_past():
        return f"{lead}, nothing changes: the forecast ends by then."
    parts = [f"{lead}, {_largest_change(scenario, test)}.", _ranking(test), _goal(scenario, test)]
    return " ".join(filter(None, parts))


def table(scenario: Scenario, test: StressTest) -> Table:
    """Tabulate each plan's figures under the test, with what they were before on a second line."""
    currency = scenario.costs.currency

    def shown(plan: Outcome, place: int) -> dict[str, str]:
        flock = plan.final_population
        figures = {
            "Rank": _PLACES[place - 1],
            f"Geese in {fmt.spring(scenario, scenario.horizon)}": fmt.about(flock.median),
        }
        if plan.objective:
            heading = f"Chance of the objective in {fmt.spring(scenario, scenario.due)}"
            chance = comparison.goal_chance(scenario, plan)
            figures[heading] = fmt.chance(chance, scenario.wanted_chance)
        figures[comparison.total_cost_heading(scenario)] = fmt.money(plan.total_cost.mean, currency)
        return figures | {"Birds killed in round-ups": fmt.about(plan.culled.mean)}

    before = list(map(shown, test.before, test.places_before))
    after = list(map(shown, test.after, test.places_after))
    columns = [Column("Plan", labels(test.after))]
    for heading in after[0]:
        pairs = [(new[heading], old[heading]) for new, old in zip(after, before, strict=True)]
        cells = [f"{new}\n{'unchanged' if new == old else f'was {old}'}" for new, old in pairs]
        columns.append(Column(heading, cells))
    ranges = [fmt.span(x.final_population.low, x.final_population.high) for x in test.after]
    columns.insert(3, Column("95% range", ranges))
    return Table(columns)


def key(test: StressTest) -> str:
    """Explain how the table ranks the plans."""
    goal = test.after[0].objective
    first = "largest" if goal and goal.recovery else "smallest"
    return (
        f"Plans are ranked by the median flock in the last year, {first} first. Flocks within 3% "
        "or one bird of each other share a rank. Costs and birds killed are averages."
    )


def _largest_change(scenario: Scenario, test: StressTest) -> str:
    pairs = zip(test.before, test.after, strict=True)
    ends = [(old.final_population.median, new.final_population.median) for old, new in pairs]
    index = max(range(len(ends)), key=lambda at: abs(ends[at][1] - ends[at][0]))
    before, after = ends[index]
    if fmt.about(before) == fmt.about(after):
        return "no plan's flock changes"
    flock = fmt.there_are(after)
    if len(ends) > 1:
        flock = f"plan {letters(test.after)[index]} changes most: {fmt.geese(after)}"
    when = fmt.spring(scenario, scenario.horizon)
    return f"{flock} in {when} instead of {fmt.about(before)}"


def _ranking(test: StressTest) -> str:
    if len(test.after) == 1:
        return ""
    if test.overtaken:
        swaps = [
            f"{letters(test.after)[b]} overtakes {letters(test.after)[a]}"
            for a, b in test.overtaken
        ]
        rest = ["others swap too"] if len(swaps) > 3 else []
        return f"The ranking by flock size changes: {listed(swaps[:3] + rest)}."
    if test.places_before != test.places_after:
        closer = sum(test.places_after) <= sum(test.places_before)
        some = "some plans draw level" if closer else "some plans that were level move apart"
        return f"The ranking by flock size keeps its order, though {some}."
    return "The ranking by flock size does not change."


def _goal(scenario: Scenario, test: StressTest) -> str:
    met = [index for index, plan in enumerate(test.before) if comparison.meets(scenario, plan)]
    lost = [
        letters(test.after)[index]
        for index in met
        if not comparison.meets(scenario, test.after[index])
    ]
    if not met:
        return ""
    named = lost or [letters(test.after)[index] for index in met]
    subject, verb = plural(len(named), "Plan"), plural(len(named), "has", "have")
    return (
        f"{subject} {listed(named)} {'no longer' if lost else 'still'} "
        f"{verb} {fmt.a_chance(scenario.wanted_chance)} of the objective."
    )
