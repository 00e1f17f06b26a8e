"""The planning pages' charts, as Plotly figures."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from goosemodel.planning.compare import Outcome
from goosemodel.planning.mixes import Mixes
from goosemodel.planning.search import Search
from goosemodel.reporting import chart_style, comparison, palette, words
from goosemodel.reporting.chart_style import as_text
from goosemodel.reporting.tables import year_numbers
from goosemodel.scenario.schema import Scenario

_MARKED_HARVESTS = {
    0.0: ("0%", palette.BLUE, "solid"),
    0.05: ("5%", palette.GREEN, "dash"),
    0.1: ("10%", palette.PURPLE, "dot"),
}


def mixes_chart(mixes: Mixes) -> go.Figure:
    traces = []
    for curve in mixes.curves:
        name, colour, dash = _MARKED_HARVESTS.get(curve.adult_harvest, ("", "#B4BFC4", "solid"))
        if curve is mixes.nearest:
            name, colour, dash = f"{curve.adult_harvest:.0%} (nearest)", palette.VERMILION, "solid"
        if curve.cull:
            traces.append(
                go.Scatter(
                    name=name,
                    x=curve.nest_treatment,
                    y=curve.cull,
                    mode="lines" if len(set(curve.nest_treatment)) > 1 else "markers",
                    line={"color": colour, "width": 3 if name else 1, "dash": dash},
                    showlegend=bool(name),
                    hovertemplate=(
                        f"With {curve.adult_harvest:.0%} of adults shot:<br>"
                        "treat %{x:.0%} of nests, cull %{y:.1%}<extra></extra>"
                    ),
                )
            )
    today = mixes.today
    traces.append(
        go.Scatter(
            name="Today",
            x=[today["nest_treatment"]],
            y=[today["cull"]],
            mode="markers",
            marker={"color": palette.VERMILION, "size": 13, "symbol": "diamond"},
            cliponaxis=False,
            hovertemplate="Today: %{x:.1%} of nests, a cull of %{y:.1%}<extra></extra>",
        )
    )
    widest, highest = (max(max(trace[axis]) for trace in traces) for axis in "xy")
    x_axis = {"title": "Nests treated each year", "range": [0, min(max(widest * 1.05, 0.1), 1)]}
    y_axis = {"title": "Summer flock culled each year", "range": [0, max(highest * 1.08, 0.05)]}
    percent = {"tickformat": ".0%"}
    layout = chart_style.layout(x_axis | percent, y_axis | percent, height=370)
    layout["legend"] |= {"title": {"text": "Adults shot each year", "side": "top"}, "x": -0.12}
    return go.Figure(traces, layout | {"hovermode": "closest"})


def plans_chart(plans: Sequence[Outcome]) -> go.Figure:
    """Each plan's median flock, and beside the lines its range in the last year."""
    years, traces = year_numbers(plans[0]), []
    for index, plan in enumerate(plans):
        colour, dash = palette.PLANS[index]
        last = plan.final_population
        hover = [f"{words.about(y.median)} ({words.span(y.low, y.high)})" for y in plan.years]
        line = go.Scatter(
            name=as_text(comparison.label(index, plan.name, 32)),
            x=years,
            y=[year.median for year in plan.years],
            mode="lines",
            line={"color": colour, "width": 3, "dash": ",".join(f"{x}px" for x in dash) or "solid"},
            text=hover,
            hovertemplate="%{text}",
        )
        bar = go.Scatter(
            x=[comparison.letter(index)],
            y=[last.median],
            xaxis="x2",
            marker={"color": colour, "size": 9},
            error_y={
                "array": [last.high - last.median],
                "arrayminus": [last.median - last.low],
                "thickness": 2,
                "width": 4,
            },
            showlegend=False,
            hoverinfo="skip",
        )
        traces += [line, bar]

    goal = plans[0].objective
    scale = max(plans[0].years[0].high, plans[0].years[1].high, goal.target if goal else 0)
    highest = max(plan.final_population.high for plan in plans)
    logarithmic = chart_style.is_too_wide(highest, scale)
    y_axis = chart_style.geese_axis("Geese in spring", logarithmic)
    layout = chart_style.layout(chart_style.year_axis(years) | {"domain": [0, 0.76]}, y_axis, 400)
    layout["xaxis2"] = layout["xaxis"] | {
        "domain": [0.83, 1],
        "anchor": "y",
        "type": "category",
        "range": [-0.5, len(plans) - 0.5],
        "title": layout["xaxis"]["title"] | {"text": "Range"},
        "tick0": 0,
        "dtick": 1,
        "tickangle": 0,
    }
    if goal and (goal.target or not logarithmic):
        traces.append(chart_style.objective_line(years, goal.target))
        across: dict[str, Any] = {"x0": 0.76, "x1": 1, "y0": goal.target, "y1": goal.target}
        layout["shapes"] = [
            {"type": "line", "xref": "paper", "line": traces[-1].line.to_plotly_json(), **across}
        ]
    return go.Figure(traces, layout)


def frontier_chart(scenario: Scenario, result: Search) -> go.Figure:
    currency, points = scenario.costs.currency, result.frontier

    def trace(name: str, chosen: Sequence[Any], **style: Any) -> go.Scatter:
        return go.Scatter(
            name=name,
            x=[point.culled for point in chosen],
            y=[point.cost for point in chosen],
            text=[
                as_text(f"{words.money(x.cost, currency)}, {words.about(x.culled)} killed")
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
    axes = {"title": "Birds killed in round-ups", **zero}, {"title": f"Total cost{unit}", **zero}
    return go.Figure(traces, chart_style.layout(*axes, height=320) | {"hovermode": "closest"})
