"""The forecast's charts, as Plotly figures."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from goosemodel.engine.forecast import Forecast
from goosemodel.reporting import palette, tables, words

_TOO_WIDE = 25
"""Where the range grows to this many times the flock, a linear axis would flatten the median."""


def needs_log_axis(result: Forecast) -> bool:
    target = result.objective.target if result.objective else 0
    scale = max(result.years[0].high, result.years[1].high, target)
    return max(year.high for year in result.years) > _TOO_WIDE * scale > 0


def fan_chart(
    result: Forecast, current: Forecast | None = None, *, summer: bool = False
) -> go.Figure:
    """The median flock, its ranges, current management and, in spring, the objective."""
    years, flocks = tables.year_numbers(result), tables.flocks(result, summer)

    def series(key: str) -> list[float]:
        return [getattr(flock, key) for flock in flocks]

    traces = [
        _band("95 of 100 futures", years, series("low"), series("high"), 0.14),
        _band("Half of futures", years, series("lower_quartile"), series("upper_quartile"), 0.26),
        go.Scatter(
            name="Median",
            x=years,
            y=series("median"),
            mode="lines",
            line={"color": palette.BLUE, "width": 3},
            text=[
                f"{words.about(y.median)} (95% range {words.span(y.low, y.high)})" for y in flocks
            ],
            hovertemplate="%{text}",
        ),
    ]
    if current:
        traces.append(
            go.Scatter(
                name="Current management",
                x=years,
                y=[year.median for year in tables.flocks(current, summer)],
                mode="lines",
                line={"color": palette.GREY, "width": 2, "dash": "dot"},
                text=[words.about(year.median) for year in tables.flocks(current, summer)],
                hovertemplate="%{text}",
            )
        )

    title = "Geese in summer, with goslings" if summer else "Geese in spring"
    y_axis: dict[str, Any] = {"title": title, "rangemode": "tozero", "tickformat": ","}
    logarithmic = needs_log_axis(result)
    if logarithmic:
        y_axis = {"title": f"{title}<br>(each line is ten times the last)", "type": "log"}
        y_axis |= {"dtick": 1, "exponentformat": "B"}
    layout = _layout(_year_axis(years), y_axis, height=360)
    if result.objective and not summer and (result.objective.target or not logarithmic):
        target = result.objective.target
        traces.append(
            go.Scatter(
                x=[years[0], years[-1]],
                y=[target, target],
                mode="lines",
                line={"color": palette.VERMILION, "width": 2, "dash": "dash"},
                name=f"Objective: {words.exactly(target)}",
                hoverinfo="skip",
            )
        )
    return go.Figure(traces, layout)


def chance_chart(result: Forecast) -> go.Figure:
    years = tables.year_numbers(result)
    trace = go.Scatter(
        x=years,
        y=[year.chance for year in result.years],
        mode="lines+markers" if len(years) <= 21 else "lines",
        line={"color": palette.BLUE, "width": 3},
        text=[words.chance(year.chance or 0) for year in result.years],
        hovertemplate="%{text}<extra></extra>",
        cliponaxis=False,
    )
    y_axis = {"title": "Chance", "range": [0, 1.02], "tickformat": ".0%", "dtick": 0.25}
    return go.Figure([trace], _layout(_year_axis(years), y_axis, height=270))


def ages_chart(result: Forecast) -> go.Figure:
    labels = tables.age_labels(len(result.starting_stage))
    hatched = {"color": palette.ORANGE, "pattern": {"shape": "/", "fillmode": "overlay"}}
    series = [
        ("At the start", result.starting_stage, hatched),
        ("Once settled", result.stable_stage, {"color": palette.BLUE}),
    ]
    traces = [
        go.Bar(name=name, x=labels, y=shares, marker=marker, hovertemplate="%{y:.1%}")
        for name, shares, marker in series
        if shares
    ]
    x_axis = {"title": "Age in years", "type": "category"}
    y_axis = {"title": "Share of the flock", "tickformat": ".0%"}
    return go.Figure(traces, _layout(x_axis, y_axis, height=270) | {"showlegend": True})


def _band(
    name: str, years: list[int], low: Sequence[float], high: Sequence[float], opacity: float
) -> go.Scatter:
    return go.Scatter(
        name=name,
        x=years + years[::-1],
        y=[*high, *low[::-1]],
        mode="lines",
        line={"width": 0},
        fill="toself",
        fillcolor=palette.faded(palette.BLUE, opacity),
        hoverinfo="skip",
    )


def _year_axis(years: Sequence[int]) -> dict[str, Any]:
    # Few enough ticks for four-digit years to stay upright on a phone.
    step = next(step for step in (1, 2, 5, 10, 20) if (len(years) - 1) / step <= 5)
    title = "Year" if years[0] else "Years from now"
    ticks = {"tick0": years[0], "dtick": step, "tickformat": "d"}
    return {"title": title, "range": [years[0], years[-1]], **ticks}


def _layout(x_axis: dict[str, Any], y_axis: dict[str, Any], height: int) -> dict[str, Any]:
    # Fixed ranges let a finger scroll the page instead of zooming the chart.
    axis = {"fixedrange": True, "automargin": True, "zeroline": False, "gridcolor": palette.GRID}
    for titled in (x_axis, y_axis):
        titled["title"] = {"text": titled["title"], "font": {"size": 14}, "standoff": 10}
    return {
        "template": {},
        "height": height,
        "margin": {"l": 8, "r": 22, "t": 8, "b": 8},
        "font": {"family": '"Source Sans", sans-serif', "size": 14, "color": palette.INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "hovermode": "x unified",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "xaxis": axis | {"showgrid": False, "linecolor": palette.GREY, "ticks": "outside"} | x_axis,
        "yaxis": axis | {"ticksuffix": " "} | y_axis,
    }
