"""The charts of which rates drive growth, as Plotly figures."""

from typing import Any

import plotly.graph_objects as go

from goosemodel.engine.sensitivity import GROUPS, Sensitivity
from goosemodel.reporting import chart_style, palette
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.sensitivity import drivers
from goosemodel.scenario.parameters import AGE_CLASSES

_GROUP_MARKERS = {
    "survival": {"color": palette.BLUE},
    "recruitment": chart_style.hatched(palette.ORANGE, "/"),
    "management": chart_style.hatched(palette.GREEN, "x"),
}


def elasticity_chart(result: Sensitivity) -> go.Figure:
    """Chart the percentage change in λ for a 1% change in each rate."""
    by_rate = drivers.elasticities(result)
    text = [f"{fmt.decimal(value, 2)}%".replace("-", "−") for value in by_rate.values()]
    # All labels go to the right of the axis, where a narrow chart has room for them.
    labels = _bars({k: max(x, 0) for k, x in by_rate.items()}, text, marker_color="rgba(0,0,0,0)")
    bars = _bars(by_rate, [], marker={"color": palette.BLUE})
    figure = _sideways([bars, labels], "Change in growth rate", {"ticksuffix": "%"})
    return figure.update_layout(barmode="overlay", showlegend=False)


def variation_chart(result: Sensitivity) -> go.Figure:
    """Chart each rate's share of the yearly variation in λ, coloured by its group."""
    traces = []
    for group, names in GROUPS.items():
        shares = {
            drivers.label(name): result.variance_share[name] or 0
            for name in names
            if name in result.variance_share
        }
        name = f"{drivers.GROUP_LABELS[group]} {result.group_share[group]:.0%}"
        text = [f"{share:.0%}" for share in shares.values()]
        traces.append(_bars(shares, text, name=name, marker=_GROUP_MARKERS[group]))
    return _sideways(traces, "Share of the variation", {"tickformat": ".0%"})


def reproductive_value_chart(by_age: tuple[float, ...]) -> go.Figure:
    """Chart the reproductive value of each age class, youngest first."""
    bars = go.Bar(
        x=AGE_CLASSES,
        y=by_age,
        text=[f"{value:.2f}" for value in by_age],
        textposition="outside",
        cliponaxis=False,
        marker={"color": palette.BLUE},
        hoverinfo="skip",
    )
    x_axis = {"title": "Age in years", "type": "category"}
    y_axis = {"title": "Reproductive value", "range": [0, max(by_age) * 1.15]}
    return go.Figure([bars], chart_style.layout(x_axis, y_axis, height=270))


def _bars(values: dict[str, float], text: list[str], **style: Any) -> go.Bar:
    return go.Bar(
        x=list(values.values()),
        y=list(values),
        orientation="h",
        text=text,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        **style,
    )


def _sideways(traces: list[go.Bar], title: str, ticks: dict[str, str]) -> go.Figure:
    values = [0, *(value for trace in traces for value in trace.x)]
    low, high = min(values), max(values)
    room = 0.4 * (high - low or 1)
    x_axis = {"title": title, "range": [low * 1.05, high + room], **ticks}
    y_axis = {"title": "", "autorange": "reversed", "showgrid": False}
    return go.Figure(traces, chart_style.layout(x_axis, y_axis, height=390))
