"""The solver's answer and the mixes that meet a goal, in words and tables."""

from goosemodel.engine.model import most_possible
from goosemodel.grammar import capital
from goosemodel.planning.aims import Aim, ChanceAim
from goosemodel.planning.solve import Solution
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.reporting.plans import by_site, description
from goosemodel.reporting.tables import Figure
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.schema import Scenario

_LIKELY_ENOUGH = 0.2
"""Below this chance, a goal is out of reach however narrow the ranges become."""


def aim_words(scenario: Scenario, aim: Aim, verb: str = "have") -> str:
    """An aim, worded to follow "to". ``verb`` goes before a chance."""
    if isinstance(aim, ChanceAim):
        return (
            f"{verb} {fmt.a_chance(aim.chance)} of being {fmt.side(aim.recovery)} "
            f"{fmt.exact_geese(aim.target)} in {fmt.spring(scenario, aim.years)}"
        )
    change = fmt.percent(abs(round(aim.rate - 1, 6)))
    if aim.rate == 1:
        return "hold the flock steady"
    if aim.rate < 1:
        return f"shrink the flock by {change} a year"
    if aim.recovery:
        return f"keep the flock growing by {change} a year"
    return f"hold the flock's growth to {change} a year"


def only_newcomers(scenario: Scenario, found: Solution) -> bool:
    """Whether even killing every bird is not enough, so that no mix of levers can be."""
    kills_all = found.lever == "cull" and found.best.rate == 1 and not _too_late(scenario, found)
    return kills_all and not found.reachable and not found.aim.recovery


def headline(scenario: Scenario, found: Solution) -> str:
    """The solver's answer in a sentence or two."""
    goal, best = aim_words(scenario, found.aim), found.best
    label = TAKING[found.lever].label.lower()
    doing = description.doing(found.lever, Share(rate=best.rate))
    doing += by_site.where_used(scenario, found.levers, found.lever)
    first = (
        f"{fmt.so_many(best.first_year.mean, TAKING[found.lever].action.thing)} in the first year"
    )
    if found.lever == "adult_harvest" and best.first_year_shot.mean > best.first_year.mean:
        adults, birds = fmt.so_many(best.first_year.mean, "adult"), best.first_year_shot.mean
        first = f"{adults} in the first year, or {fmt.about(birds)} with the young shot too"
    if not found.reachable:
        return _out_of_reach(scenario, found)
    if found.aim.recovery and not best.rate:
        return f"To {goal}, there can be no {label} at all."
    if found.aim.recovery:
        return f"You can {doing} each year at the most, {first}, and still {goal}."
    if not best.rate:
        return f"No {label} is needed to {goal}: with none, {_result(scenario, found)}."
    text = f"To {goal}, you would have to {doing} each year: {first}."
    planned = scenario.so_far.changed_by(scenario.find_plan(found.plan))
    if found.already_met and planned != scenario.so_far.changed_by(found.levers):
        text += " The plan as it stands already meets this goal."
    return text


def key_figures(scenario: Scenario, found: Solution) -> list[Figure]:
    """The cards under the answer: the level, the first year, the flock, and holding it."""
    best, thing = found.best, TAKING[found.lever].thing
    end, field = fmt.spring(scenario, found.aim.years), TAKING[found.lever].field
    outcome = [fmt.range_95(best.flock.low, best.flock.high)]
    if best.chance is not None:
        wanted = found.aim.chance if isinstance(found.aim, ChanceAim) else 0
        outcome.append(f"Chance of the objective: {fmt.chance(best.chance, wanted)}")
    if best.lambda_typical is not None:
        outcome.append(f"Growth: {fmt.yearly_change(best.lambda_typical)} a year")
    if best.chance_empty:
        outcome.append(f"Chance that none are left: {fmt.chance(best.chance_empty)}")
    working = max(found.aim.years - scenario.years_past(found.lever), 0)
    return [
        Figure(
            f"{field.label} each year" if found.reachable else "The best it can do",
            fmt.percent(best.rate),
            (f"{field.unit}, for {fmt.years(working)}",),
        ),
        Figure(
            "In the first year",
            fmt.so_many(best.first_year.mean, thing).capitalize(),
            ("On average", fmt.range_95(best.first_year.low, best.first_year.high)),
        ),
        Figure(f"Geese in {end}", fmt.about(best.flock.median).capitalize(), tuple(outcome)),
        _holding(found),
    ]


def plan_name(found: Solution) -> str:
    """The name that the answer gets as a plan. It gives no level, as the plan may be edited."""
    return f"{TAKING[found.lever].label}, from Reach a goal"


def whole_plan(scenario: Scenario, found: Solution) -> str:
    """All that the answer's plan does, hunting included."""
    changes_hunting = "adult_harvest" in found.levers.named()
    hunting = "" if changes_hunting else f" {description.hunting(scenario)}"
    return description.describe(scenario, found.levers) + hunting


def _too_late(scenario: Scenario, found: Solution) -> bool:
    """Whether the lever's work in every year before the deadline is already history."""
    return found.aim.years <= scenario.years_past(found.lever)


def _out_of_reach(scenario: Scenario, found: Solution) -> str:
    label, rate = TAKING[found.lever].label.lower(), found.best.rate
    if _too_late(scenario, found):
        first = scenario.years_past(found.lever)
        return (
            f"It is too late for {label} to {aim_words(scenario, found.aim, 'give')}: "
            f"{_result(scenario, found)}. A plan's work first shows in the spring of "
            f"{fmt.spring(scenario, first + 1)}, so choose a later deadline."
        )
    most = most_possible(scenario, found.lever)
    limit = f"with no {label} at all"
    if rate:
        limit = f"if you {description.doing(found.lever, Share(rate=rate))} each year"
        limit += by_site.where_used(scenario, found.levers, found.lever)
    if 0 < rate == most < 1:
        limit += " (all that can be reached)"
    is_extreme = rate == (0 if found.aim.recovery else most)
    text = (
        f"No level of {label} can {aim_words(scenario, found.aim, 'give')}: "
        f"{'even' if is_extreme else 'at best,'} {limit}, {_result(scenario, found)}."
        f"{_later(scenario, found)}"
    )
    if only_newcomers(scenario, found):
        text += " Those are all newcomers, who move in after each round-up."
    if (found.best.chance or 0) >= _LIKELY_ENOUGH and (narrowing := site.narrowing(scenario)):
        text += f" Doubt about the site is part of the reason. {narrowing}"
    if found.already_met:
        text += " That is for one share in every year. The plan as it stands does meet this goal."
    return text


def _result(scenario: Scenario, found: Solution) -> str:
    best = found.best
    text = f"{fmt.there_are(best.flock.median)} in {fmt.spring(scenario, found.aim.years)}"
    if isinstance(found.aim, ChanceAim):
        return f"{text} and the chance is {fmt.chance(best.chance or 0, found.aim.chance)}"
    return f"{text}, a change of {fmt.yearly_change(best.lambda_typical or 0)} a year"


def _later(scenario: Scenario, found: Solution) -> str:
    if found.years_needed is None:
        return ""
    until = fmt.spring(scenario, found.years_needed)
    return f" The deadline is too soon: that would take until {until}."


def _holding(found: Solution) -> Figure:
    label, held = "To hold it there", found.holding
    if held is None:
        return Figure(label, "Nothing to hold", ("The goal leaves no flock.",))
    size = fmt.geese(held.flock)
    if held.rate is None or held.yearly is None:
        return Figure(label, "Not possible", (f"No level of this lever holds it at {size}.",))
    if not held.rate:
        return Figure(label, "None", (f"A flock of {size} does not grow without it.",))
    low, high = held.yearly.low, held.yearly.high
    count = fmt.so_many(held.yearly.mean, TAKING[found.lever].thing)
    count += fmt.bracketed_span(low, high)
    details = (capital(count), f"Keeps it at {size}, on average")
    return Figure(label, f"{fmt.percent(held.rate)} a year", details)
