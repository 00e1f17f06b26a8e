"""The chart of the mixes that meet a goal, as a Plotly figure."""

import plotly.graph_objects as go

from goosemodel.planning.mixes import Mixes
from goosemodel.reporting import chart_style, palette

_MARKED_HARVESTS = {
    0.0: ("0%", palette.BLUE, "solid"),
    0.05: ("5%", palette.GREEN, "dash"),
    0.1: ("10%", palette.PURPLE, "dot"),
}


def mixes_chart(mixes: Mixes) -> go.Figure:
    """Chart cull against nest treatment, with a line for each level of hunting and today's mix."""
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
