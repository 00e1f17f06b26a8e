"""What the council report says, as plain data for the template to set."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from goosemodel.grammar import capital, listed, number_of
from goosemodel.monitoring.backtest import Backtest
from goosemodel.planning.briefing import Briefing
from goosemodel.planning.compare import Outcome
from goosemodel.planning.stress import FUNDING
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.reporting.pdf import appendix, counts, questions
from goosemodel.reporting.pdf.shared import FONT, cover, grid
from goosemodel.reporting.plans import (
    comparison,
    council,
    description,
    drawing,
    names,
    nuisance,
    stress,
)
from goosemodel.reporting.plot import Sheet
from goosemodel.reporting.site import basis_line
from goosemodel.reporting.sites import outlook
from goosemodel.reporting.tables import Column, Table
from goosemodel.runs.summaries import Interval
from goosemodel.scenario import parameters as p
from goosemodel.scenario.cautions import idle_methods
from goosemodel.scenario.in_use import weighs_nuisance
from goosemodel.scenario.linked.flocks import overall
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.sources import example_data, is_fitted
from goosemodel.version import __version__

AUTHORISATION = (
    "Killing, catching or moving geese, and treating or removing their nests or eggs, needs the "
    "authorisation of the "
    "wildlife agencies. Ask them before any work begins. This report is not legal advice."
)
_IN_OUR_FONT = re.compile("[ -\u052f\u1e00-\u20bf]*")
"""Latin, Greek, Cyrillic and their punctuation."""
_LINES, _FAN = Sheet(700, 215, 12.5, FONT), Sheet(340, 175, 14, FONT)


def content(briefing: Briefing, today: date, tested: Backtest | None = None) -> dict[str, Any]:
    """Every text, table and chart of the report, under the keys that the template reads."""
    scenario, plans = briefing.scenario, briefing.comparison.plans
    labels = names.labels(plans)
    common = comparison.shared_notes(plans)
    of_methods = [text for plan in scenario.plans for text in idle_methods(scenario, plan)]
    cautions = [example_data(scenario), comparison.shortfall(plans), *of_methods]
    top = drawing.ceiling(plans, "high", headroom=8)
    tags = names.letters(plans)
    # A drawing's text cannot mix fonts, so there a name in another script is left to its letter.
    ends = [
        x if _IN_OUR_FONT.fullmatch(x) else f"Plan {tag}"
        for x, tag in zip(labels, tags, strict=True)
    ]
    return {
        **cover(scenario, title(scenario), today),
        "background": scenario.report.background.splitlines(),
        "recommendation": scenario.report.recommendation.splitlines(),
        "whose": scenario.report.author or "the author",
        "situation": _situation(scenario, plans[0]),
        "finding": _finding(scenario, plans),
        "options": grid(_options(scenario, plans)),
        "descriptions": [description.describe(scenario, plan) for plan in scenario.plans],
        "cautions": list(dict.fromkeys(filter(None, cautions))),
        "small_print": _small_print(scenario, plans),
        "risks": [stress.verdict(scenario, test) for test in briefing.tests],
        "authorisation": AUTHORISATION,
        "lines": {
            "svg": drawing.lines(plans, ends, range(len(plans)), _LINES, scenario.due, tags=tags),
            "alt": council.chart_text(scenario, plans, labels),
        },
        "fans": [
            {"title": label, "svg": drawing.fan(plan, index, top, _FAN), "alt": _fan_text(plan)}
            for index, (plan, label) in enumerate(zip(plans, labels, strict=True))
        ],
        "flocks": grid(_by_year(scenario, plans, labels, _flock)),
        "costs": grid(_spending(scenario, plans, labels)),
        "costs_key": nuisance.key(scenario) if weighs_nuisance(scenario) else None,
        "counts": counts.section(briefing.saved, tested),
        "questions": briefing.floor and questions.answers(scenario, briefing.floor),
        "notes": [*common, *nuisance.every_evidence(scenario)],
        "sites": _sites(scenario, plans, labels),
        "tests": [
            {
                "title": "If funding stops" if test.kind == FUNDING else "If more geese move in",
                "verdict": stress.verdict(scenario, test),
                "table": grid(stress.table(scenario, test)),
            }
            for test in briefing.tests
        ],
        "ranking": stress.key(briefing.tests[0]),
        "revisit": grid(_by_year(scenario, plans, labels, _trigger, first=True)),
        "plans": [
            {
                "title": title,
                "lines": [
                    *appendix.plan_in_full(scenario, index),
                    *(x for x in plans[index].notes if x not in common),
                ],
            }
            for index, title in enumerate(names.labels(plans, p.PLAN_NAME.longest))
        ],
        "adopted": appendix.adopted_plan(briefing.saved),
        "inputs": [{"title": name, **grid(x)} for name, x in appendix.input_tables(scenario)],
        "warnings": briefing.comparison.warnings,
        "limits": appendix.limits(scenario),
        "made": (
            f"Made with goosemodel {__version__} from {scenario.runs:,} simulated futures, with "
            f"random seed {scenario.seed}. The scenario file is attached to this PDF; opening it "
            "in this version of goosemodel gives the same figures."
        ),
    }


def title(scenario: Scenario) -> str:
    """The report's heading where the user has given none."""
    return "Options for managing Canada geese" + (f": {scenario.name}" if scenario.name else "")


def _situation(scenario: Scenario, plan: Outcome) -> str:
    def how(key: str) -> str:
        return "estimated from the counts" if is_fitted(scenario, key) else "assumed"

    scenario = overall(scenario)
    moving = "No geese are assumed to move in from elsewhere."
    if scenario.refill and scenario.site_model:
        share = f"about {scenario.refill:.0%}"
        moving = f"Geese nearby are thought to take {share} of empty places each year."
    elif scenario.refill:
        share = fmt.percent(scenario.refill)
        moving = f"Geese nearby are {how('refill')} to take {share} of empty places each year."
    elif scenario.immigrants:
        moving = ""
    if scenario.immigrants:
        newcomers = number_of(scenario.immigrants, "newcomer a year is", "newcomers a year are")
        moving += f" {newcomers} {how('immigrants')}."
    basis = basis_line(scenario.basis, scenario.model)
    return f"{council.situation(scenario, plan)} {moving.strip()} {basis}"


def _sites(
    scenario: Scenario, plans: Sequence[Outcome], labels: list[str]
) -> dict[str, Any] | None:
    if not scenario.sites:
        return None
    tables = (grid(outlook.table(scenario, plan.sites)) for plan in plans)
    return {
        "lead": (
            "Geese are the middle forecast, with the range of 19 in 20 futures; nests and birds "
            f"are averages. {outlook.mixing(scenario)}"
        ),
        "nuisance": grid(nuisance.by_site(plans)) if weighs_nuisance(scenario) else None,
        "plans": [
            {"title": label, "summary": outlook.summary(plan.sites), "table": table}
            for plan, label, table in zip(plans, labels, tables, strict=True)
        ],
    }


def _finding(scenario: Scenario, plans: Sequence[Outcome]) -> str:
    """States the trade-off, and leaves the choice to the reader."""

    letters = names.letters(plans)

    def ties(best: float, values: list[float]) -> str:
        same = (i for i, x in enumerate(values) if fmt.about(x) == fmt.about(best))
        return listed([letters[index] for index in same])

    text, goal = "", plans[0].objective
    if goal:
        close = [
            f"{letters[index]} at {fmt.chance(chance, scenario.wanted_chance)}"
            for index, plan in enumerate(plans)
            for chance in [comparison.goal_chance(scenario, plan)]
            if chance >= scenario.wanted_chance - 0.05 and not comparison.meets(scenario, plan)
        ]
        short = f" (just short: {listed(close)})" if close else ""
        text = f"{comparison.who_meets(scenario, plans)} of meeting the goal{short}. "
    if len(plans) > 1:
        spare = [letters[i] for i, plan in enumerate(plans) if not plan.culled.mean]
        flocks = [plan.final_population.median for plan in plans]
        end, best = ("largest", max) if goal and goal.recovery else ("smallest", min)
        text += f"The flock ends {end} under {ties(best(flocks), flocks)}. "
        if net := [plan.net_cost.mean for plan in plans if plan.net_cost]:
            text += f"With clean-up, the cost is lowest under {ties(min(net), net)}. "
        else:
            text += "The costs are of the work alone, and leave out cleaning up after the geese. "
        if spare:
            text += f"No birds are killed in round-ups under {listed(spare)}. "
    if scenario.report.recommendation:
        return text + "The model does not recommend a plan."
    return text + "This report does not recommend a plan."


def _options(scenario: Scenario, plans: Sequence[Outcome]) -> Table:
    found = council.measures(scenario, plans)
    figures = (Column(heading, [x[heading] for x in found]) for heading in found[0])
    return Table([Column("Plan", names.labels(plans, 60)), *figures])


def _small_print(scenario: Scenario, plans: Sequence[Outcome]) -> str:
    return (
        f"{council.small_print(scenario, plans)} The figures are forecasts by "
        f"{site.model_name(scenario.basis, scenario.model)}, mostly from rates measured in New "
        "Jersey; the appendix lists the inputs."
    )


def _fan_text(plan: Outcome) -> str:
    last = plan.final_population
    if " to " not in fmt.span(last.low, last.high):
        return f"The flock ends at {fmt.geese(last.median)} in at least 19 of 20 futures."
    return (
        f"The flock ends at {fmt.geese(last.median)}. Half of the futures end at "
        f"{fmt.span(last.lower_quartile, last.upper_quartile)}, and 19 in 20 at "
        f"{fmt.span(last.low, last.high)}."
    )


def _flock(plan: Outcome, year: int) -> str:
    spring = plan.years[year]
    return f"{fmt.about(spring.median)}\n{fmt.span(spring.low, spring.high)}"


def _trigger(plan: Outcome, year: int) -> str:
    """The counts that would be a surprise, which in the site model allows for their own error."""
    spring = plan.years[year].count
    if spring.high < 0.5:
        return "any at all"
    high, low = f"over {fmt.about(spring.high)}", f"under {fmt.about(spring.low)}"
    if plan.objective and plan.objective.recovery and spring.low >= 1:
        return f"{low}\nor {high}"
    return f"{high}\nor {low}" if spring.low >= 1 else high


def _checkpoints(years: int, first: bool) -> list[int]:
    """At most six springs: the early ones for a program that is being watched, or evenly spread."""
    if first:
        return sorted({year for year in (1, 2, 3, 5, 10) if year < years} | {years})
    return sorted({max(round(years * part / 5), 1) for part in range(1, 6)})


def _by_year(
    scenario: Scenario,
    plans: Sequence[Outcome],
    labels: list[str],
    cell: Callable[[Outcome, int], str],
    *,
    first: bool = False,
) -> Table:
    columns = [
        Column(capital(fmt.spring(scenario, year)), [cell(x, year) for x in plans])
        for year in _checkpoints(scenario.horizon, first)
    ]
    return Table([Column("Plan", labels), *columns])


def _spending(scenario: Scenario, plans: Sequence[Outcome], labels: list[str]) -> Table:
    def money(found: Interval) -> str:
        return fmt.ranged_money(found, scenario.costs.currency)

    of_cleanup = [nuisance.money_measures(scenario, plan) for plan in plans]
    return Table(
        [
            Column("Plan", labels),
            Column(
                "First year", [plan.costs[scenario.years_past("cull")] for plan in plans], money
            ),
            Column("Dearest year", [max(x.costs, key=lambda c: c.mean) for x in plans], money),
            Column("Average year", [plan.yearly_cost for plan in plans], money),
            *(
                Column(heading, [own[heading] for own in of_cleanup])
                for heading in of_cleanup[0]
                if heading != nuisance.NET_COST
            ),
            Column(
                "Birds shot by hunters, in all",
                [f"{fmt.about(x.shot.mean)}\n{fmt.span(x.shot.low, x.shot.high)}" for x in plans],
            ),
        ]
    )
