"""A forecast in plain words. No user's text enters these sentences."""

import math

from goosemodel.engine.conversions import Equivalent
from goosemodel.engine.forecast import Forecast
from goosemodel.engine.objective import ObjectiveOutlook
from goosemodel.engine.springs import Spring
from goosemodel.grammar import listed
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.reporting.tables import Figure
from goosemodel.runs.summaries import Interval
from goosemodel.scenario import cells
from goosemodel.scenario.examples import PAPERS_CAVEAT, is_papers
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.levels import Eggs, Level, Share, is_none
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.schema import Scenario

_STEADY = 0.05
"""A median that ends within this share of the start counts as holding steady."""
_REBOUND = 1.1
"""A median that climbs this far above its low point has rebounded."""
_SLIPPED = 0.15
"""A chance that falls this far from its peak means that reaching is not staying."""


def is_current(scenario: Scenario, result: Forecast) -> bool:
    """Whether the forecast's plan is no different from current management."""
    return scenario.is_as_today(scenario.find_plan(result.plan))


def headline(scenario: Scenario, result: Forecast) -> str:
    """The answer in one sentence."""
    first, last = result.years[0], result.years[-1]
    lead = "Under current management" if is_current(scenario, result) else "With this plan"
    if not any(spring.mean for spring in result.years):
        return "There are no geese at the start, and none arrive, so the flock stays empty."

    start = fmt.exactly(round(result.spring_population))
    if scenario.site_model and round(first.median) != round(scenario.population):
        start = fmt.roughly(first.median)
    # Someone who counted in summer thinks of the flock with its goslings.
    kind = "" if scenario.count_type == "spring" else "adult"
    end = f"{fmt.geese(last.median, kind)} in {fmt.years(last.year)}"
    end += fmt.bracketed_span(last.low, last.high, "95% range ")
    if trough := _trough(result):
        course = (
            f"fall from {start} to {fmt.geese(trough.median, kind)} in "
            f"{fmt.years(trough.year)}, "
            f"then rebound to {end}"
        )
    elif abs(last.median - first.median) <= _STEADY * first.median:
        course = f"hold about steady, from {start} to {end}"
        if start.removeprefix("about ") == fmt.about(last.median):
            course = f"hold steady, with {end}"
    else:
        course = f"{'grow' if last.median > first.median else 'fall'} from {start} to {end}"
    flock = f"the total of the {len(result.sites)} sites" if result.sites[1:] else "the flock"
    sentence = f"{lead}, {flock} is forecast to {course}"

    if goal := result.objective:
        sentence += (
            f", and the chance of being {_side(goal)} the objective of "
            f"{fmt.exactly(goal.target)} then is {_chance_in(scenario, last)}"
        )
        if peak := _lost_peak(result):
            sentence += f", down from {fmt.chance(peak.chance or 0)} in {_when(peak)}"
        if scenario.due < last.year:
            due = result.years[scenario.due]
            sentence += f"; at the deadline, in {_when(due)}, it is {_chance_in(scenario, due)}"
    return sentence + "."


def with_caveat(scenario: Scenario, result: Forecast) -> tuple[str, str]:
    """The headline, and for the paper's example what it should not be taken for."""
    if is_papers(scenario):
        return f"The paper's example. {headline(scenario, result)}", PAPERS_CAVEAT
    return headline(scenario, result), ""


def key_figures(scenario: Scenario, result: Forecast) -> list[Figure]:
    """The cards under the answer: growth, next spring's flock, and the objective.

    A number of geese is a median, as in the headline, and a mean is called an average.
    """
    spring = result.years[1]
    return [
        _growth(result),
        Figure(
            f"Geese in spring {spring.calendar_year}"
            if spring.calendar_year
            else "Geese next spring",
            fmt.about(spring.median).capitalize(),
            (
                f"Median; the average is {fmt.about(spring.mean)}",
                f"95% range: {fmt.span(spring.low, spring.high)}",
                f"With goslings: {fmt.about(spring.summer.median)}",
            ),
        ),
        *_objective_figures(scenario, result),
    ]


def starting_point(scenario: Scenario, result: Forecast) -> str | None:
    """How a summer count became the spring flock that the model follows."""
    if scenario.site_model:
        return site.starting_point(scenario, result.years[0])
    if scenario.count_type == "spring":
        return None
    adults = result.spring_population
    if scenario.count_type == "summer_adults":
        text = "The adults stand for the spring flock. The objective counts adults only."
        young = result.years[0].summer.mean - result.years[0].mean
        if scenario.goslings and young < 0.9 * scenario.goslings:
            text += (
                f" The plan treats more nests than you do now, so it starts with "
                f"{fmt.so_many(young, 'gosling')}. If those nests were already being treated, "
                "enter them as what you already do."
            )
        return text
    goslings = scenario.population - adults
    return (
        f"At {goslings / (adults or 1):.2f} goslings an adult, "
        f"{fmt.exactly(scenario.population)} is {fmt.so_many(adults, 'adult')} and "
        f"{fmt.so_many(goslings, 'gosling').removeprefix('about ')}. "
        "The adults stand for the spring flock, and the "
        "objective counts adults only."
    )


def projection_summary(result: Forecast, *, summer: bool = False) -> str:
    """The last year's ranges, in a sentence to go with the fan chart."""
    spring = result.years[-1]
    last = spring.summer if summer else spring
    lead = f"In the {'summer' if summer else 'spring'} of {_when(spring)}"
    half, most = fmt.span(last.lower_quartile, last.upper_quartile), fmt.span(last.low, last.high)
    half += " goose" if half in ("1", "fewer than 1") else " geese"
    text = f"{lead}, half of the simulated futures have {half}, and 95 in 100 have {most}."
    if " to " not in most:
        text = f"{lead}, at least 95 in 100 simulated futures have {fmt.geese(last.median)}."
    if summer:
        text += " That is with the goslings, before any round-up."
    if spring.chance_empty:
        text += f" The chance that none are left is {fmt.chance(spring.chance_empty)}."
    return text


def actions_summary(scenario: Scenario, result: Forecast) -> str:
    """The nests and birds of each action over the whole forecast, in a sentence."""

    def total(found: Interval, thing: str, done: str) -> str:
        if not found.mean:
            return f"no {thing}s are {done}"
        amount = fmt.so_many(found.mean, f"{thing} is", f"{thing}s are")
        return f"{amount} {done}{fmt.bracketed_span(found.low, found.high)}"

    shown = actions_with(lambda key: getattr(result.totals, key).mean)
    totals = [total(getattr(result.totals, key), x.thing, x.done) for key, x in shown.items()]
    text = f"Over {fmt.planned_years(scenario)}, {listed(totals)}."
    if not any(getattr(result.totals, key).mean for key in shown):
        return text
    return f"{text} These are averages of the futures, and brackets hold the 95% range."


def other_unit(name: str, level: Level, same: Equivalent, when: str) -> str:
    """A lever's level in the unit it was not given in: "60% is about 59 nests in 2027"."""
    given, thing = cells.to_text(name, level), TAKING[name].action.thing
    if is_none(level):
        return f"No {thing}s are {TAKING[name].action.done} {when}."
    count = fmt.so_many(same.count, thing)
    if isinstance(level, Share):
        return f"{given} is {count} {when}."
    there = fmt.so_many(same.available, thing)
    lead = f"{given} is {count}," if isinstance(level, Eggs) else f"{given} is"
    if same.count > same.available:
        return f"{lead} more than there are: {there} {when}."
    return f"{lead} {same.share:.{0 if same.share >= 0.1 else 1}%} of {there} {when}."


def chance_summary(scenario: Scenario, result: Forecast, goal: ObjectiveOutlook) -> str:
    """The chance of the objective at the deadline and the end, and of ever reaching it."""
    due, last = result.years[scenario.due], result.years[-1]
    text = f"The chance of being {_side(goal)} {fmt.exact_geese(goal.target)} "
    if due is last:
        text += f"in {_when(last)} is {_chance_in(scenario, last)}."
    else:
        text += (
            f"is {_chance_in(scenario, due)} at the deadline, in {_when(due)}, and "
            f"{_chance_in(scenario, last)} in {_when(last)}."
        )
    if fmt.chance(goal.chance_ever) != fmt.chance(goal.chance):
        text += (
            f" The chance of getting there at least once is {fmt.chance(goal.chance_ever)}: "
            "reaching is not staying."
        )
    return text


def ages_summary(result: Forecast) -> str:
    """The share of yearlings at the start and once settled, in a sentence."""
    start = f"One-year-olds are {result.starting_stage[0]:.0%} of the flock at the start"
    if result.stable_stage is None:
        return f"{start}. This plan leaves no flock, so its ages never settle."
    return (
        f"{start}, and {result.stable_stage[0]:.0%} once a closed flock has settled under this "
        "management (its stable stage distribution)."
    )


def _when(spring: Spring) -> str:
    return fmt.when(spring.year, spring.calendar_year)


def _chance_in(scenario: Scenario, spring: Spring) -> str:
    return fmt.chance(spring.chance or 0, scenario.wanted_chance)


def _side(goal: ObjectiveOutlook) -> str:
    return fmt.side(goal.recovery)


def _trough(result: Forecast) -> Spring | None:
    first, last = result.years[0], result.years[-1]
    lowest = min(result.years, key=lambda spring: spring.median)
    fell = lowest.median * _REBOUND < first.median
    rose = last.median > max(lowest.median * _REBOUND, lowest.median + 1)
    return lowest if fell and rose else None


def _lost_peak(result: Forecast) -> Spring | None:
    peak = max(result.years[1:], key=lambda spring: spring.chance or 0)
    return peak if (peak.chance or 0) - (result.years[-1].chance or 0) >= _SLIPPED else None


def _growth(result: Forecast) -> Figure:
    label, growth, typical = "Average growth rate", result.lambda_, result.lambda_typical
    if growth is None or typical is None:
        return Figure(label, "Undefined", ("An empty flock has no growth rate.",))
    why_median = []
    if not math.isclose(typical, growth.mean):
        cause = "Futures with no geese left" if result.years[-1].chance_empty else "Unusual futures"
        mean = fmt.yearly_change(growth.mean)
        label, why_median = "Median growth rate", [f"{cause} pull the average to {mean}."]
    changes = fmt.from_to(fmt.yearly_change(growth.low), fmt.yearly_change(growth.high))
    return Figure(
        label,
        f"{fmt.yearly_change(typical)} a year",
        (
            f"95% range: {changes}" if " to " in changes else "The same in 95 of 100 futures",
            f"λ = {typical:.3f}" + fmt.bracketed(f"{growth.low:.3f}", f"{growth.high:.3f}"),
            *why_median,
        ),
    )


def _objective_figures(scenario: Scenario, result: Forecast) -> list[Figure]:
    time_label, chance_label = "Time to objective", "Chance of meeting it"
    goal, horizon = result.objective, result.years[-1].year
    if goal is None:
        hint = ("Give an objective to see this.",)
        return [Figure(label, "No objective", hint) for label in (time_label, chance_label)]

    never = f"not within {fmt.years(horizon)}"

    def time(count: int | None) -> str:
        return never if count is None else fmt.years(count) if count else "already there"

    if goal.years_low is None:
        detail = "Fewer than 1 future in 40 gets there."
    elif goal.years_low == goal.years_high:
        detail = "The same in 95 of 100 futures."
    elif goal.years_high is None:
        detail = f"95% range: {goal.years_low} to more than {fmt.years(horizon)}"
    else:
        detail = f"95% range: {goal.years_low} to {fmt.years(goal.years_high)}"
    due, last = result.years[scenario.due], result.years[-1]
    when = [f"{_side(goal).capitalize()} {fmt.exactly(goal.target)} in {_when(due)}"]
    if due is not last:
        when = [f"{when[0]}, the deadline", f"In {_when(last)}: {_chance_in(scenario, last)}"]
    slips = ("It does not always stay there.",) if _lost_peak(result) else ()
    return [
        Figure(time_label, time(goal.years_median).capitalize(), (detail, *slips)),
        Figure(chance_label, _chance_in(scenario, due).capitalize(), tuple(when)),
    ]
