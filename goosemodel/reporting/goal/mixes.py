"""The mixes of cull and nest treatment that meet a goal: in words, as a table and as a chart."""

import plotly.graph_objects as go

from goosemodel.planning.mixes import Mixes
from goosemodel.reporting import chart_style, palette, tables
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.goal.answer import aim_words
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.schema import Scenario

_MARKED_HARVESTS = {
    0.0: ("0%", palette.BLUE, "solid"),
    0.05: ("5%", palette.GREEN, "dash"),
    0.1: ("10%", palette.PURPLE, "dot"),
}


def mixes_title(scenario: Scenario, mixes: Mixes, *, holding: bool) -> str:
    """Name the goal that the mixes meet: ``holding`` the flock steady, or the scenario's aim."""
    if holding:
        return f"To hold the flock at {fmt.geese(mixes.flock)}"
    return f"To {aim_words(scenario, mixes.aim)}"


def has_lines(mixes: Mixes) -> bool:
    """Return whether any level of hunting has a curve to draw."""
    return any(curve.cull for curve in mixes.curves)


def mixes_summary(mixes: Mixes) -> str:
    """Describe the two ends of the curve nearest to today's hunting, or say why it has none."""
    curve = mixes.nearest
    today = f"{mixes.today['adult_harvest']:.1%}"
    hunting = f"Each line is a level of hunting, from 0 to 10% of adults; today's is {today}."
    if not has_lines(mixes):
        hunting = f"Hunters now take {today} of adults."
    lead = f"{hunting} At {curve.adult_harvest:.0%}"
    if not curve.cull:
        if curve.met_untouched:
            if mixes.aim.recovery:
                return f"{lead}, any mix will do."
            return f"{lead}, no cull or nest treatment is needed.{_doubt(mixes)}"
        return f"{lead}, no mix of cull and nest treatment does it."
    if min(curve.cull) > 0.98 and not mixes.aim.recovery:
        return f"{lead}, it takes killing nearly every bird each year, and that may fall short."

    def mix(nests: float, cull: float) -> str:
        culling, treating = f"a cull of {cull:.1%}", f"{fmt.percent(nests)} of nests treated"
        if cull and nests:
            return f"{culling} and {treating}"
        return f"{culling if cull else treating} alone" if cull or nests else "neither"

    ends = ", or ".join(mix(*levels) for levels in mixes.named)
    needs, side = ("the flock can stand", "below") if mixes.aim.recovery else ("it takes", "above")
    return (
        f"{lead}, {needs} {ends}.{_doubt(mixes)} Mixes {side} its line will do, if kept up every "
        "year. One on the line may fall just short, so forecast it first."
    )


def mixes_table(mixes: Mixes) -> Table:
    """Tabulate the cull on each curve, at every tenth of the nests treated."""
    tenths = [tenth / 10 for tenth in range(11) if tenth / 10 < mixes.most_nests - 1e-9]
    levels = [*tenths, mixes.most_nests]
    columns = [Column("Nests treated", levels, fmt.percent)]
    for curve in mixes.curves:
        culls: list[float | str | None] = [curve.cull_at(level) for level in levels]
        if not curve.cull and curve.met_untouched:
            culls = [1.0 if mixes.aim.recovery else 0.0] * len(levels)
        columns.append(
            Column(
                f"Cull, with {curve.adult_harvest:.0%} of adults shot",
                ["none is enough" if cull is None else cull for cull in culls],
                lambda cull: cull if isinstance(cull, str) else tables.share(cull),
            )
        )
    return Table(columns)


def _doubt(mixes: Mixes) -> str:
    return "" if mixes.confirmed else " That is an estimate, and a forecast of it fell short."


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
