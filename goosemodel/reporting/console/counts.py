"""What the commands on yearly records print: counts, nests, and a program's review."""

from goosemodel.engine.forecast import Forecast
from goosemodel.estimation.trend import Trend
from goosemodel.from_files.counts import Nests
from goosemodel.monitoring.backtest import Backtest
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.monitoring.program.review import Review
from goosemodel.reporting import site
from goosemodel.reporting.console.layout import columns, labelled, on_one_line, page, pairs, wrap
from goosemodel.reporting.counts import backtest, hindcast, trend
from goosemodel.reporting.counts import nests as report
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.program import next_season, record, verdict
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
    return [
        wrap(trend.sites_headline(result)),
        columns(trend.sites_table(result)),
        wrap(trend.SITES_KEY),
    ]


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


def nests_text(result: Nests, output: str | None) -> str:
    """Write both tables, and what was changed in the scenario file ``output``, if there is one."""
    sections = [wrap(report.headline(result.years)), columns(report.year_table(result.years))]
    if result.months:
        sections += [
            f"{report.MONTHS_TITLE}\n{columns(report.month_table(result.months))}",
            wrap(f"{report.HOW_COUNTED} {report.FOR_REGISTRANTS}"),
        ]
    if output:
        changes = result.changes or ["Its yearly counts had these figures already."]
        sections.append("\n".join([f"Wrote {output}.", *(wrap(f"- {x}") for x in changes)]))
    return page(None, result, *sections)


def review_text(scenario: Scenario, result: Review, output: str | None = None) -> str:
    """Write the verdict, the years so far and the next season's work."""
    figures = labelled(verdict.key_figures(result))
    sections = [
        wrap(verdict.headline(result)),
        wrap(f"{verdict.latest_count(result)} {verdict.why(result) or ''}"),
        pairs(figures) if figures else "",
        on_one_line(record.years_table(result)),
        wrap(record.KEY),
    ]
    if coming := result.next_season:
        sections.append(wrap(next_season.in_full(coming)))
        sections.append(on_one_line(next_season.table(coming, result.currency)))
    if by_site := next_season.sites_table(result):
        sections.append(on_one_line(by_site))
    return page(scenario, result, *sections, f"Wrote {output}" if output else "")


def adoption_text(scenario: Scenario, result: Review, output: str) -> str:
    """Write what was adopted, and what the next count is to be held to."""
    assert scenario.program is not None
    adopted = result.adoptions[-1]
    kind = "Revised" if result.adoptions[1:] else "Adopted"
    does = record.what_it_does(scenario.program.latest)
    what = f"{kind} on {adopted.date}, from the season of {adopted.first_season}. {does}"
    return page(scenario, result, wrap(what), wrap(verdict.headline(result)), f"Wrote {output}")
