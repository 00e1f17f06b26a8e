"""What all the Plotly charts have in common."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from goosemodel.reporting import palette, words


def is_too_wide(highest: float, scale: float) -> bool:
    """Where the range grows to many times the flock, a linear axis would flatten the median."""
    return highest > 25 * scale > 0


def geese_axis(title: str, logarithmic: bool) -> dict[str, Any]:
    if logarithmic:
        title += "<br>(each line is ten times the last)"
        return {"title": title, "type": "log", "dtick": 1, "exponentformat": "B"}
    return {"title": title, "rangemode": "tozero", "tickformat": ","}


def objective_line(years: Sequence[int], target: float) -> go.Scatter:
    return go.Scatter(
        name=f"Objective: {words.exactly(target)}",
        x=[years[0], years[-1]],
        y=[target, target],
        mode="lines",
        line={"color": palette.VERMILION, "width": 2, "dash": "dash"},
        hoverinfo="skip",
    )


def hatched(colour: str, shape: str) -> dict[str, Any]:
    return {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}}


def year_axis(years: Sequence[int]) -> dict[str, Any]:
    # Few enough ticks for four-digit years to stay upright on a phone.
    step = next(step for step in (1, 2, 5, 10, 20) if (len(years) - 1) / step <= 5)
    title = "Year" if years[0] else "Years from now"
    ticks = {"tick0": years[0], "dtick": step, "tickformat": "d"}
    return {"title": title, "range": [years[0], years[-1]], **ticks}


def layout(x_axis: dict[str, Any], y_axis: dict[str, Any], height: int) -> dict[str, Any]:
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
