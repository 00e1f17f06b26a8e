"""What the commands on yearly counts print."""

from goosemodel.engine.forecast import Forecast
from goosemodel.estimation.trend import Trend
from goosemodel.monitoring.backtest import Backtest
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.reporting import site
from goosemodel.reporting.console.layout import columns, labelled, page, pairs, wrap
from goosemodel.reporting.counts import backtest, hindcast, sites, trend
from goosemodel.reporting.forecast import narrative
from goosemodel.scenario.schema import Scenario


def trend_text(result: Trend) -> str:
    """Write the trend in counts, the curves that fit them, and any change in the trend."""
    sections = [
        wrap(trend.headline(result)),
        pairs(labelled(trend.key_figures(result))),
        columns(trend.table(result)),
        *_sites(result),
        wrap(trend.shape_summary(result)),
        columns(trend.shape_table(result)),
        wrap(trend.break_summary(result.breaks)),
    ]
    if result.breaks:
        sections.append(columns(trend.segment_table(result.breaks)))
        sections.append(columns(trend.test_table(result.breaks)))
    return page(None, result, *sections)


def _sites(result: Trend) -> list[str]:
    if not result.sites:
        return []
    return [wrap(sites.headline(result)), columns(sites.table(result)), wrap(sites.KEY)]


def hindcast_text(scenario: Scenario, result: Hindcast) -> str:
    """Write how the model's past compares with the counts, and with no action."""
    return page(
        scenario,
        result,
        wrap(hindcast.headline(result)),
        pairs(labelled(hindcast.key_figures(result))),
        columns(hindcast.table(result)),
    )


def backtest_text(result: Backtest) -> str:
    """Write how forecasts from the earlier counts did, and then each of them."""
    sections = (columns(backtest.scores(result)), columns(backtest.table(result)))
    return page(None, result, wrap(backtest.headline(result)), *sections)


def update_text(scenario: Scenario, result: Forecast, changes: tuple[str, ...], output: str) -> str:
    """Write what an update made of the counts, the inputs it changed, and where it is saved."""
    estimate = scenario.estimate
    return page(
        scenario,
        result,
        wrap(site.starting_point(scenario, result.years[0])),
        wrap(narrative.headline(scenario, result)),
        "\n".join(["What changed:", *(wrap(f"- {line}") for line in changes)]) if changes else "",
        columns(site.estimate_table(estimate)) if estimate else "",
        wrap(site.narrowing(scenario) or ""),
        f"Wrote {output}",
    )
