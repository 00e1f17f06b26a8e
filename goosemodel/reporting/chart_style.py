"""What all the Plotly charts have in common."""

from collections.abc import Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go

from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.runs.summaries import Spread


def is_too_wide(highest: float, scale: float) -> bool:
    """Return whether ``highest`` is so far above ``scale`` that a linear axis would flatten it."""
    return highest > 25 * scale > 0


def geese_axis(title: str, logarithmic: bool) -> dict[str, Any]:
    """Return an axis for numbers of geese, from zero or in powers of ten."""
    if logarithmic:
        title += "<br>(each line is ten times the last)"
        return {"title": title, "type": "log", "dtick": 1, "exponentformat": "B"}
    return {"title": title, "rangemode": "tozero", "tickformat": ","}


def objective_line(years: Sequence[int], target: float) -> go.Scatter:
    """Return a dashed line across the years at ``target`` geese."""
    return go.Scatter(
        name=f"Objective: {fmt.exactly(target)}",
        x=[years[0], years[-1]],
        y=[target, target],
        mode="lines",
        line={"color": palette.VERMILION, "width": 2, "dash": "dash"},
        hoverinfo="skip",
    )


def band(
    name: str, years: list[int], low: Sequence[float], high: Sequence[float], opacity: float
) -> go.Scatter:
    """Return the shaded area between ``low`` and ``high``, which have a value for each year."""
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


def fan(years: list[int], flocks: Sequence[Spread], name: str) -> list[go.Scatter]:
    """Return three traces: the middle 95% of the futures, the middle half, and the median."""

    def series(key: str) -> list[float]:
        return [getattr(flock, key) for flock in flocks]

    return [
        band("95 of 100 futures", years, series("low"), series("high"), 0.14),
        band("Half of futures", years, series("lower_quartile"), series("upper_quartile"), 0.26),
        go.Scatter(
            name=name,
            x=years,
            y=series("median"),
            mode="lines",
            line={"color": palette.BLUE, "width": 3},
            text=[f"{fmt.about(y.median)} (95% range {fmt.span(y.low, y.high)})" for y in flocks],
            hovertemplate="%{text}",
        ),
    ]


def line(
    name: str,
    x: Sequence[Any],
    y: Sequence[float | None],
    colour: str,
    dash: str = "solid",
    shown: str = ",.0f",
) -> go.Scatter:
    """Return a line, broken where ``y`` is ``None``. ``shown`` is its hover text's d3 format."""
    style = {"color": colour, "width": 2.5, "dash": dash}
    hover = f"%{{y:{shown}}}"
    return go.Scatter(
        name=name, x=list(x), y=list(y), mode="lines", line=style, hovertemplate=hover
    )


def points(
    name: str,
    x: Sequence[Any],
    y: Sequence[Any],
    low: Sequence[float] = (),
    high: Sequence[float] = (),
    *,
    colour: str = palette.INK,
    symbol: str = "circle",
    shown: str = ",.0f",
) -> go.Scatter:
    """Return markers, with a bar from ``low`` to ``high`` where those are given."""
    bars = {
        "array": [end - middle for end, middle in zip(high, y, strict=False)],
        "arrayminus": [middle - end for end, middle in zip(low, y, strict=False)],
        "color": palette.faded(colour, 0.55),
        "thickness": 1.3,
        "width": 0,
    }
    return go.Scatter(
        name=name,
        x=list(x),
        y=list(y),
        mode="markers",
        marker={"color": colour, "size": 8, "symbol": symbol},
        error_y=bars if len(low) else None,
        hovertemplate=f"%{{y:{shown}}}",
    )


def hatched(colour: str, shape: str) -> dict[str, Any]:
    """Return a bar's fill with a pattern such as "/", so that it does not rely on colour."""
    return {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}}


def year_axis(years: Sequence[int], *, padded: bool = False) -> dict[str, Any]:
    """Return an axis of years. ``padded`` leaves room for markers at its ends."""
    # Few enough ticks for four-digit years to stay upright on a phone.
    step = next(step for step in (1, 2, 5, 10, 20, 50, 500) if (len(years) - 1) / step <= 5)
    title = "Year" if years[0] else "Years from now"
    ticks = {"tick0": years[0], "dtick": step, "tickformat": "d"}
    room = 0.02 * len(years) if padded else 0.0
    return {"title": title, "range": [years[0] - room, years[-1] + room], **ticks}


def layout(x_axis: dict[str, Any], y_axis: dict[str, Any], height: int) -> dict[str, Any]:
    """Return the layout that every chart starts from, ``height`` pixels high."""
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


def as_text(text: str) -> str:
    """Escape a user's text for a label, where Plotly would read some HTML."""
    return escape(text, quote=False)
