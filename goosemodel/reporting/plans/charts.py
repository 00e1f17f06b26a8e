"""The search's trade between cost and birds killed, as a Plotly figure."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from goosemodel.planning.search import Search
from goosemodel.reporting import chart_style, palette
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.chart_style import as_text
from goosemodel.reporting.plans import comparison
from goosemodel.scenario.schema import Scenario


def frontier_chart(scenario: Scenario, result: Search) -> go.Figure:
    """Chart cost against birds killed for the plans that meet the goal, and star the best."""
    currency, points = scenario.costs.currency, result.frontier

    def trace(name: str, chosen: Sequence[Any], **style: Any) -> go.Scatter:
        return go.Scatter(
            name=name,
            x=[point.culled for point in chosen],
            y=[point.cost for point in chosen],
            text=[
                as_text(f"{fmt.money(x.cost, currency)}, {fmt.about(x.culled)} killed")
                for x in chosen
            ],
            hovertemplate="%{text}<extra></extra>",
            cliponaxis=False,
            **style,
        )

    line = {"color": palette.BLUE, "width": 2}
    traces = [trace("Plans that meet the goal", points, mode="lines+markers", line=line)]
    if result.found:
        star = {"color": palette.VERMILION, "size": 16, "symbol": "star"}
        traces.append(trace("The plan above", [result.best], mode="markers", marker=star))
    zero = {"rangemode": "tozero", "tickformat": ","}
    unit = f" ({as_text(currency)})" if currency else ""
    cost = comparison.total_cost_heading(scenario) + unit
    axes = {"title": "Birds killed in round-ups", **zero}, {"title": cost, **zero}
    return go.Figure(traces, chart_style.layout(*axes, height=320) | {"hovermode": "closest"})
