"""The plans for people who have not seen the model: no Greek, no percentiles, no jargon."""

from collections.abc import Sequence
from typing import NamedTuple

from goosemodel.engine.flock import on_line
from goosemodel.grammar import capital, listed, number_of, plural
from goosemodel.planning.compare import Outcome
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import comparison, nuisance
from goosemodel.runs.summaries import Interval
from goosemodel.scenario.examples import is_papers
from goosemodel.scenario.in_use import levers_shown, prices_shown, unquoted, weighs_nuisance
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.management import Management
from goosemodel.scenario.schema import Scenario

_MOST_FIGURES = 6
"""With this many other figures in a row, the nests treated give way."""


def chances(share: float, wanted: float = 0) -> str:
    """A probability as chances in 100, rounded as on every other page."""
    side, _, number = fmt.chance(share, wanted).removesuffix("%").rpartition(" ")
    return f"{side or 'about'} {number} {plural(float(number), 'chance')} in 100"


def between(low: float, high: float) -> str:
    """A range as "between 40 and 90", or nothing where its ends are the same."""
    ends = fmt.span(low, high).split(" to ")
    return f"between {ends[0]} and {ends[1]}" if len(ends) == 2 else ""


def changes_hunting(scenario: Scenario) -> bool:
    """Whether any plan changes hunting, so that birds shot belong among the birds killed."""
    now = scenario.so_far
    at_sites = [own for plan in scenario.plans for own in plan.by_site().values()]
    if any(own.named().keys() - PAID_LEVERS.keys() for own in at_sites):
        return True
    phases = [now.changed_by(x) for plan in scenario.plans for x in (plan, plan.maintenance) if x]

    def of_young(levers: Management) -> tuple[object, ...]:
        given, line = levers.of("juvenile_harvest"), scenario.juvenile_harvest_line
        return tuple(
            round(x.rate if given else float(on_line(line, x.rate)), 9)
            if isinstance(x, Share)
            else x
            for x in given or levers.of("adult_harvest")
        )

    return len({(levers.of("adult_harvest"), of_young(levers)) for levers in (now, *phases)}) > 1


def measures(
    scenario: Scenario, plans: Sequence[Outcome], *, briefly: bool = False
) -> list[dict[str, str]]:
    """Each plan's figures by heading, with ranges on a second line. ``briefly`` suits a screen."""
    shown = _Shown(
        weighs_nuisance(scenario), changes_hunting(scenario), "relocation" in levers_shown(scenario)
    )
    return [_measures(scenario, plan, shown, briefly) for plan in plans]


class _Shown(NamedTuple):
    nuisance: bool
    birds_shot: bool
    birds_moved: bool


def _measures(scenario: Scenario, plan: Outcome, shown: _Shown, briefly: bool) -> dict[str, str]:
    flock, currency, cost = plan.final_population, scenario.costs.currency, plan.total_cost

    def count(found: Interval) -> str:
        ends = fmt.span(found.low, found.high)
        return f"{fmt.about(found.mean)}\n{ends if ' to ' in ends else ''}"

    heading = f"Geese in {fmt.spring(scenario, scenario.horizon)}"
    ends = between(flock.low, flock.high)
    if briefly and ends:
        ends = fmt.span(flock.low, flock.high)
    found = {heading: f"{fmt.about(flock.median)}\n{ends}"}
    if plan.objective:
        early = (
            f" in {fmt.spring(scenario, scenario.due)}" if scenario.due < scenario.horizon else ""
        )
        chance = comparison.goal_chance(scenario, plan)
        if briefly:
            in_100 = fmt.chance(chance, scenario.wanted_chance).removesuffix("%")
            found[f"Chances in 100 of goal{early}"] = f"{in_100}\n"
        else:
            found[f"Meets the goal{early}"] = chances(chance, scenario.wanted_chance)
    if shown.nuisance:
        found["Nuisance, against today"] = nuisance.against_today(plan)
    found[comparison.total_cost_heading(scenario)] = fmt.ranged_money(cost, currency)
    if plan.net_cost:
        found[nuisance.NET_COST] = fmt.ranged_money(plan.net_cost, currency)
    found["Birds killed"] = count(plan.killed if shown.birds_shot else plan.culled)
    if shown.birds_moved:
        found["Birds moved"] = count(plan.relocated)
    if len(found) < _MOST_FIGURES:
        found["Nests treated"] = count(plan.nests_treated)
    elif briefly:
        # Narrow columns have room for short ranges only, and for none of money.
        found = {heading: text.replace(" to ", "–") for heading, text in found.items()}
        for heading in found.keys() & {comparison.total_cost_heading(scenario), nuisance.NET_COST}:
            found[heading] = found[heading].partition("\n")[0] + "\n"
    return found


def situation(scenario: Scenario, plan: Outcome) -> str:
    """Today's flock and the goal, in two short sentences."""
    kind = "" if scenario.count_type == "spring" else "adult "
    about = "about " if scenario.count_type == "summer_total" or scenario.population_range else ""
    first = plan.years[0]
    today = round(first.median)
    flock = number_of(today, f"{kind}goose", f"{kind}geese")
    text = f"There {plural(today, 'is', 'are')} {about}{flock} today"
    if is_papers(scenario) and first.calendar_year:
        text = f"The paper's example has {flock} in {first.calendar_year}"
    elif scenario.site_model:
        is_dated = scenario.counts is not None
        flock = fmt.there_are(first.median, kind.strip(), past=is_dated)
        text = capital(flock) + (f" in {first.calendar_year}" if is_dated else " today")
    if scenario.sites:
        text += f" at {len(scenario.sites)} {plural(len(scenario.sites), 'site')}"
    if not (goal := plan.objective):
        return f"{text}. Here is where each plan leads in {fmt.years(scenario.horizon)}."
    target = fmt.or_beyond(goal.target, goal.recovery)
    return f"{text}. The goal is {target} in {fmt.spring(scenario, scenario.due)}."


def small_print(scenario: Scenario, plans: Sequence[Outcome]) -> str:
    """What the table leaves out, so that nothing is hidden."""
    scenario = overall(scenario)
    shot = sorted(plan.shot.mean for plan in plans)
    parts = [
        "The number of geese is the middle forecast; costs, birds and nests are average totals "
        f"for {fmt.planned_years(scenario)}. Ranges cover 19 in 20 possible futures."
    ]
    hunted = fmt.span(shot[0], shot[-1])
    if " to " in hunted:
        hunted += ", depending on the plan"
    if changes_hunting(scenario):
        parts.append(f"Birds killed include those shot by hunters: {hunted}.")
    elif shot[-1] > 0.5:
        parts.append(f"Hunters shoot another {hunted}.")
    if weighs_nuisance(scenario):
        when = f"{nuisance.season(scenario)} in {nuisance.last_season(scenario)}"
        parts.append(f"Nuisance is the time that geese spend here {when}.")
    parts += nuisance.assumptions(scenario)
    if prices := unquoted(scenario):
        every = prices == prices_shown(scenario)
        parts.append(f"{'Prices' if every else 'Some prices'} are placeholders, not quotes.")
    if rate := scenario.costs.discount_rate:
        parts.append(
            f"Total costs are discounted at {fmt.percent(rate)} a year: later spending counts less."
        )
    scenario = overall(scenario)
    if scenario.immigrants:
        more = "more " if scenario.refill else ""
        newcomers = number_of(scenario.immigrants, f"{more}goose is", f"{more}geese are")
        parts.append(f"Each year {newcomers} assumed to move in.")
    elif not scenario.refill:
        parts.append(f"No geese are assumed to move in{' from outside' if scenario.sites else ''}.")
    return " ".join(parts)


def chart_text(scenario: Scenario, plans: Sequence[Outcome], labels: Sequence[str]) -> str:
    """The chart of plans in words, for someone who cannot see it."""
    ends = [
        f"{fmt.about(plan.final_population.median)} under {label}"
        for plan, label in zip(plans, labels, strict=True)
    ]
    return (
        f"Line chart of the spring flock. {situation(scenario, plans[0])} The flock ends at "
        f"{listed(ends)}."
    )
