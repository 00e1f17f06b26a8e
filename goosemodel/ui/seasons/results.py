"""What the seasons do to the population."""

from functools import partial

from goosemodel.monthly.inputs import Seasons
from goosemodel.monthly.results import Hunting
from goosemodel.planning.seasons import seasons
from goosemodel.reporting.seasons import charts, hunting
from goosemodel.ui.framework import display
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit


def computed(given: Seasons) -> Hunting:
    """Run the monthly model, with the scenario's number of futures and seed."""
    scenario = visit().scenario
    key = ("seasons", given, scenario.runs, scenario.seed)
    large = is_large(scenario, given.years)
    return remembered(key, "Running the seasons…", partial(seasons, scenario), long=large)


def show(given: Seasons, result: Hunting) -> None:
    """Show the midwinter counts, any rule, each season's kill and the sensitivity."""
    display.figures(hunting.key_figures(result))
    display.notice("warning", *result.warnings)
    with display.card("The midwinter count, year by year", "midwinter"):
        summary, data = hunting.chart_summary(result), hunting.population_table(result)
        display.chart(summary, charts.midwinter_chart(result), data, "midwinter")
    if given.rule and result.with_rule:
        with display.card("A fixed season, or one that follows the count?", "rule"):
            both = (result, result.with_rule, given.rule)
            display.finding(hunting.rule_headline(*both))
            display.table(hunting.rule_table(*both), "A fixed season beside the rule")
            display.hint("Small figures are 95% ranges. The rule takes every count to be exact.")
            heading = "Each season under the rule"
            data = hunting.season_table(result.with_rule)
            display.numbers(data, heading, "ruled_seasons", heading)
    with display.card("Each fixed season", "kill"):
        display.hint(
            "Averages over the futures. Every death from November to January counts as harvest."
        )
        display.table(hunting.season_table(result), "The kill and harvest rates of each season")
        display.download(hunting.season_table(result), "seasons")
    with display.card("Which rate matters most?", "season_rates"):
        display.hint(hunting.sensitivity_summary(result, given))
        display.table(hunting.sensitivity_table(result), "The change in the final count")
        display.hint("With average years and a fixed season. Undefined: survival would pass 100%.")
