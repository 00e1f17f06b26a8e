"""The monthly model in words and tables."""

from goosemodel.monthly.inputs import AGES, Rule, Seasons
from goosemodel.monthly.results import Hunting, Policy, Season
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.tables import Column, Figure, Table, birds, share, year_numbers

RATES = {
    "adult_survival": "Adult survival",
    "immature_survival": "Immature survival",
    "recruitment": "Young raised",
}


def seasons_of(policy: Policy) -> list[Season]:
    return [x.season for x in policy.years if x.season]


def headline(result: Hunting) -> str:
    first, last = result.years[0], result.years[-1]
    text = (
        f"With a fixed season, the midwinter count goes from {fmt.exactly(first.median)} to "
        f"{fmt.geese(last.median)} by {fmt.when(last.year, last.calendar_year)}"
    )
    return text + (
        f" (95% range: {fmt.span(last.low, last.high)})." if last.low < last.high else "."
    )


def key_figures(result: Hunting) -> list[Figure]:
    last, seasons = result.years[-1], seasons_of(result)

    def average(key: str) -> str:
        known = [x for season in seasons if (x := getattr(season, key)) is not None]
        return f"{sum(known) / len(known):.0%}" if known else fmt.UNDEFINED

    others = tuple(
        f"{fmt.exactly(x.size)} or more: {_chance(result, x.chance)}" for x in result.chances[1:]
    )
    return [
        Figure(
            f"Geese in {fmt.when(last.year, last.calendar_year)}",
            fmt.about(last.median),
            (fmt.range_95(last.low, last.high),),
        ),
        *(
            Figure(
                f"Ends at {fmt.exactly(x.size)} or more",
                _chance(result, x.chance) + " chance" * (last.low < last.high),
                others,
            )
            for x in result.chances[:1]
        ),
        Figure(
            "Harvest a year",
            fmt.about(result.total_kill.mean / len(seasons)),
            (f"{average('harvest_rate')} of those alive on 1\N{NO-BREAK SPACE}November",),
        ),
        Figure("Young in the fall flight", average("young_in_fall_flight"), ("On 1 September",)),
    ]


def _chance(policy: Policy, chance: float) -> str:
    """With no good or bad years there is one future, and it does or it does not."""
    certain = policy.years[-1].low == policy.years[-1].high and chance in (0, 1)
    return ("No", "Yes")[int(chance)] if certain else fmt.chance(chance)


def chart_summary(result: Hunting) -> str:
    low, high = (pick(result.years, key=lambda x: x.median) for pick in (min, max))
    ends = [f"{fmt.about(x.median)} in {fmt.when(x.year, x.calendar_year)}" for x in (low, high)]
    return f"With a fixed season the median is lowest at {ends[0]}, and highest at {ends[1]}."


def population_table(result: Hunting) -> Table:
    rows, ruled = result.years, result.with_rule.years if result.with_rule else ()
    return Table(
        [
            Column("Year", year_numbers(result)),
            *(
                Column(x.capitalize(), [getattr(row, x) for row in rows], birds)
                for x in ("median", "mean", "low", "high")
            ),
            *[Column("With the rule", [x.median for x in ruled], birds)] * bool(ruled),
            *(Column(name, [x.ages[at] for x in rows], share) for at, name in enumerate(AGES)),
        ]
    )


def season_table(policy: Policy) -> Table:
    rows, months = seasons_of(policy), ("Nov", "Dec", "Jan")
    first = policy.years[0].calendar_year or 1
    return Table(
        [
            Column("Fall of", range(first, first + len(rows))),
            Column("Young in the flight", [x.young_in_fall_flight for x in rows], share),
            *(
                Column(name, [x.kill_by_month[at] for x in rows], birds)
                for at, name in enumerate(months)
            ),
            Column("Total kill", [x.kill.mean for x in rows], birds),
            Column("Low", [x.kill.low for x in rows], birds),
            Column("High", [x.kill.high for x in rows], birds),
            Column("Adults taken", [x.adult_harvest_rate for x in rows], share),
            Column("Immatures taken", [x.immature_harvest_rate for x in rows], share),
            Column("Immatures per adult", [x.immatures_per_adult for x in rows], "{:.2f}".format),
        ]
    )


def rule_headline(result: Hunting, ruled: Policy, rule: Rule) -> str:
    if not ruled.seasons_limited + ruled.seasons_closed:
        return "The count never falls far enough for the rule to cut a season."
    before, after = (fmt.chance(x.chance_ever_below or 0) for x in (result, ruled))
    risk = f"stays {before}" if before == after else f"goes from {before} to {after}"
    kills = " to ".join(fmt.about(x.total_kill.mean) for x in (result, ruled))
    futile = ruled.years[-1].mean < 1.01 * result.years[-1].mean
    anyway = " At these rates the geese that are not shot die of other causes instead." * futile
    return (
        f"With the rule, the chance of ever counting fewer than {fmt.exactly(rule.close_below)} "
        f"{risk}. The harvest over all the years goes from {kills} geese.{anyway}"
    )


def rule_table(result: Hunting, ruled: Policy, rule: Rule) -> Table:
    def measures(x: Policy) -> dict[str, str]:
        last, kill = x.years[-1], x.total_kill
        return {
            "Geese at the end": f"{fmt.about(last.median)}\n{fmt.span(last.low, last.high)}",
            f"Chance of ever falling below {fmt.exactly(rule.close_below)}": _chance(
                x, x.chance_ever_below or 0
            ),
            **{
                f"Chance of ending at {fmt.exactly(y.size)} or more": _chance(x, y.chance)
                for y in x.chances
            },
            "Harvest in all": f"{fmt.about(kill.mean)}\n{fmt.span(kill.low, kill.high)}",
            "Seasons limited": f"{x.seasons_limited:.0%}",
            "Seasons closed": f"{x.seasons_closed:.0%}",
        }

    fixed, reacting = measures(result), measures(ruled)
    sides = Column("Fixed season", [*fixed.values()]), Column("With the rule", [*reacting.values()])
    return Table([Column("Measure", list(fixed)), *sides])


def sensitivity_summary(result: Hunting, given: Seasons) -> str:
    at = result.changes.index(-0.1)
    known = {RATES[key]: x[at] for key, x in result.sensitivity.items() if x[at] is not None}
    if not known:
        return "No geese are left at these rates, so no change can be measured."
    parts = [f"{name.lower()}, {abs(x or 0):.0%} fewer" for name, x in known.items()]
    return (
        f"After {fmt.years(given.years)}, a rate a tenth lower leaves: for {'; for '.join(parts)}."
    )


def sensitivity_table(result: Hunting) -> Table:
    def signed(change: float) -> str:
        return f"{change:+,.0%}".replace("-", "−") if change < 1e6 else "vast"

    changed = (Column(RATES[key], found, signed) for key, found in result.sensitivity.items())
    return Table([Column("Change in the rate", result.changes, signed), *changed])
