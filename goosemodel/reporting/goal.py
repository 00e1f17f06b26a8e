"""The solver's answer and the mixes that meet a goal, in words and tables."""

from goosemodel.planning.aims import Aim, ChanceAim
from goosemodel.planning.mixes import Mixes
from goosemodel.planning.solve import Solution
from goosemodel.reporting import plan_words, tables, words
from goosemodel.reporting.sentences import Figure
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario import cells
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import Share
from goosemodel.scenario.schema import Scenario


def aim_words(scenario: Scenario, aim: Aim) -> str:
    """Follows "to"."""
    if isinstance(aim, ChanceAim):
        return (
            f"have {words.a_chance(aim.chance)} of being {words.side(aim.recovery)} "
            f"{words.exactly(aim.target)} geese in {words.spring(scenario, aim.years)}"
        )
    change = words.percent(abs(round(aim.rate - 1, 6)))
    if aim.rate == 1:
        return "hold the flock steady"
    if aim.rate < 1:
        return f"shrink the flock by {change} a year"
    if aim.recovery:
        return f"keep the flock growing by {change} a year"
    return f"hold the flock's growth to {change} a year"


def only_newcomers(found: Solution) -> bool:
    """Killing every bird is not enough, so no mix of levers can be."""
    return not found.reachable and found.lever == "cull" and found.best.rate == 1


def headline(scenario: Scenario, found: Solution) -> str:
    goal, best = aim_words(scenario, found.aim), found.best
    label = p.LEVERS[found.lever].label.lower()
    doing = plan_words.doing(found.lever, Share(rate=best.rate))
    first = f"{words.so_many(best.first_year.mean, cells.counted(found.lever))} in the first year"
    if found.lever == "adult_harvest" and best.first_year_shot.mean > best.first_year.mean:
        adults, birds = words.so_many(best.first_year.mean, "adult"), best.first_year_shot.mean
        first = f"{adults} in the first year, or {words.about(birds)} with the young shot too"
    if not found.reachable:
        limit = f"with no {label} at all" if found.aim.recovery else f"if you {doing} each year"
        if found.lever == "nest_treatment" and 0 < best.rate < 1:
            limit += " (all that can be reached)"
        return (
            f"No level of {label} can {goal.replace('have', 'give', 1)}: even {limit}, "
            f"{_result(scenario, found)}.{_later(scenario, found)}"
        ) + " Those are all newcomers, who move in after each round-up." * only_newcomers(found)
    if found.aim.recovery:
        return f"You can {doing} each year at the most, {first}, and still {goal}."
    if not best.rate:
        return f"No {label} is needed to {goal}: with none, {_result(scenario, found)}."
    text = f"To {goal}, you would have to {doing} each year: {first}."
    planned = scenario.current.changed_by(scenario.find_plan(found.plan))
    if found.already_met and planned != scenario.current.changed_by(found.levers):
        text += " The plan as it stands already meets this goal."
    return text


def key_figures(scenario: Scenario, found: Solution) -> list[Figure]:
    best, thing = found.best, _counted(found)
    end, field = words.spring(scenario, found.aim.years), p.LEVERS[found.lever]
    outcome = [words.range_95(best.flock.low, best.flock.high)]
    if best.chance is not None:
        outcome.append(f"Chance of the objective: {words.chance(best.chance)}")
    if best.lambda_:
        outcome.append(f"Growth: {words.yearly_change(best.lambda_.mean)} a year")
    return [
        Figure(
            f"{field.label} each year" if found.reachable else "The best it can do",
            words.percent(best.rate),
            (f"{field.unit}, for {words.years(found.aim.years)}",),
        ),
        Figure(
            "In the first year",
            words.so_many(best.first_year.mean, thing).capitalize(),
            (words.range_95(best.first_year.low, best.first_year.high),),
        ),
        Figure(f"Geese in {end}", words.about(best.flock.median).capitalize(), tuple(outcome)),
        _holding(found),
    ]


def plan_name(found: Solution) -> str:
    return f"{p.LEVERS[found.lever].label} of {words.percent(found.best.rate)}"


def mixes_title(scenario: Scenario, mixes: Mixes, *, holding: bool) -> str:
    if holding:
        return f"To hold the flock at {words.geese(mixes.flock)}"
    return f"To {aim_words(scenario, mixes.aim)}"


def has_lines(mixes: Mixes) -> bool:
    return any(curve.cull for curve in mixes.curves)


def mixes_summary(mixes: Mixes) -> str:
    """Reads the curve nearest to today's hunting."""
    curve = mixes.nearest
    today = f"{mixes.today['adult_harvest']:.1%}"
    hunting = f"Each line is a level of hunting, from 0 to 10% of adults; today's is {today}."
    if not has_lines(mixes):
        hunting = f"Hunters now take {today} of adults."
    lead = f"{hunting} At {curve.adult_harvest:.0%}"
    if not curve.cull:
        if curve.met_untouched:
            every = (
                "any mix will do" if mixes.aim.recovery else "no cull or nest treatment is needed"
            )
            return f"{lead}, {every}."
        return f"{lead}, no mix of cull and nest treatment does it."
    if min(curve.cull) > 0.98 and not mixes.aim.recovery:
        return f"{lead}, it takes killing nearly every bird each year, and that may fall short."

    def mix(index: int) -> str:
        nests, cull = curve.nest_treatment[index], curve.cull[index]
        parts = [f"a cull of {cull:.1%}"] * bool(cull) + [f"{nests:.0%} of nests treated"] * bool(
            nests
        )
        return " and ".join(parts) + " alone" * (len(parts) == 1)

    ends = ", or ".join(dict.fromkeys([mix(0), mix(-1)]))
    if mixes.aim.recovery:
        return f"{lead}, the flock can stand {ends}. Any mix on or below its line will do."
    return f"{lead}, it takes {ends}. Any mix on or above its line will do."


def mixes_table(mixes: Mixes) -> Table:
    """The cull on each curve, at every tenth of the nests."""
    tenths = [tenth / 10 for tenth in range(11) if tenth / 10 < mixes.most_nests - 1e-9]
    levels = [*tenths, mixes.most_nests]
    columns = [Column("Nests treated", levels, words.percent)]
    for curve in mixes.curves:
        culls: list[float | str | None] = [curve.cull_at(level) for level in levels]
        if not curve.cull and curve.met_untouched:
            culls = [float(mixes.aim.recovery)] * len(levels)
        columns.append(
            Column(
                f"Cull, with {curve.adult_harvest:.0%} of adults shot",
                ["none is enough" if cull is None else cull for cull in culls],
                lambda cull: cull if isinstance(cull, str) else tables.share(cull),
            )
        )
    return Table(columns)


def whole_plan(scenario: Scenario, found: Solution) -> str:
    changes_hunting = found.levers.adult_harvest is not None
    hunting = "" if changes_hunting else f" {plan_words.hunting(scenario)}"
    return plan_words.describe(scenario, found.levers) + hunting


def _counted(found: Solution) -> str:
    harvests = {"adult_harvest": "adult", "juvenile_harvest": "young bird"}
    return harvests.get(found.lever) or cells.counted(found.lever)


def _result(scenario: Scenario, found: Solution) -> str:
    best = found.best
    text = (
        f"there are {words.geese(best.flock.median)} in {words.spring(scenario, found.aim.years)}"
    )
    if isinstance(found.aim, ChanceAim):
        return f"{text} and the chance is {words.chance(best.chance or 0)}"
    change = words.yearly_change(best.lambda_.mean if best.lambda_ else 0)
    return f"{text}, a change of {change} a year"


def _later(scenario: Scenario, found: Solution) -> str:
    if found.years_needed is None:
        return ""
    until = words.spring(scenario, found.years_needed)
    return f" The deadline is too soon: that would take until {until}."


def _holding(found: Solution) -> Figure:
    label, held = "To hold it there", found.holding
    if held is None:
        return Figure(label, "Nothing to hold", ("The goal leaves no flock.",))
    size = words.geese(held.flock)
    if held.rate is None or held.yearly is None:
        return Figure(label, "Not possible", (f"No level of this lever holds it at {size}.",))
    if not held.rate:
        return Figure(label, "None", (f"A flock of {size} does not grow without it.",))
    low, high = held.yearly.low, held.yearly.high
    count = words.so_many(held.yearly.mean, _counted(found))
    return Figure(
        label,
        f"{words.percent(held.rate)} a year",
        (
            count.capitalize() + f" ({words.span(low, high)})" * (low != high),
            f"Keeps it at {size}, on average",
        ),
    )
