"""Charts of estimates with their intervals, and of shares."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, Protocol

import plotly.graph_objects as go

from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.reporting.chart_style import as_text, hatched, layout, points, year_axis

_LOOKS = (
    (palette.BLUE, "circle", ""),
    (palette.VERMILION, "square", "/"),
    (palette.GREEN, "diamond", "x"),
    (palette.GREY, "triangle-up", "."),
    (palette.PURPLE, "cross", "\\"),
    (palette.ORANGE, "star", "-"),
)
MOST_SERIES = len(_LOOKS)


class Estimated(Protocol):
    """Anything with an estimate and a 95% range."""

    @property
    def estimate(self) -> float | None:
        """The estimate, or ``None`` if the data cannot give one."""

    @property
    def low(self) -> float | None:
        """The bottom of the range, if there is one."""

    @property
    def high(self) -> float | None:
        """The top of the range, if there is one."""


def label(text: str) -> str:
    """Shorten and escape a name from the user's data, for a legend or an axis."""
    return as_text(fmt.shortened(text, 30))


def estimates_chart(
    series: Mapping[str, Mapping[int, Estimated]],
    title: str,
    *,
    shares: bool = True,
    from_zero: bool = True,
    names: Mapping[int, str] | None = None,
) -> go.Figure:
    """Chart estimates with their 95% ranges, for up to ``MOST_SERIES`` series.

    ``series`` goes by name and then by year, or by the number of a period that ``names`` names.
    ``shares`` are shown as percentages.
    """
    traces, shown = [], list(series.items())[:MOST_SERIES]
    for index, ((name, rows), (colour, symbol, _)) in enumerate(zip(shown, _LOOKS, strict=False)):
        known = {x: (row, row.estimate) for x, row in rows.items() if row.estimate is not None}
        shift = (index - (len(shown) - 1) / 2) * 0.5 / len(shown)
        trace = points(
            label(name),
            [x + shift for x in known],
            [value for _, value in known.values()],
            [value if row.low is None else row.low for row, value in known.values()],
            [value if row.high is None else row.high for row, value in known.values()],
            colour=colour,
            symbol=symbol,
        )
        hover = f"%{{text}}: %{{y:{'.1%' if shares else ',.0f'}}}"
        traces.append(
            trace.update(text=[(names or {}).get(x, str(x)) for x in known], hovertemplate=hover)
        )
    every = [x for rows in series.values() for x in rows]
    span = range(min(every), max(every) + 1)
    x_axis: dict[str, Any] = year_axis(span)
    x_axis |= {"range": [span[0] - 0.6, span[-1] + 0.6], "title": "Year"}
    if names:
        ticks = [x for x in span[:: x_axis.pop("dtick")] if x in names]
        x_axis |= {"title": "Period", "tickvals": ticks, "ticktext": [names[x] for x in ticks]}
    y_axis: dict[str, Any] = {"title": title, "tickformat": "~%" if shares else ","}
    y_axis["rangemode"] = "tozero" if from_zero else "nonnegative"
    y_axis |= {"maxallowed": 1.005} if shares else {}
    return go.Figure(traces, layout(x_axis, y_axis, 300) | {"hovermode": "closest"})


def bars_chart(
    categories: Sequence[str],
    series: Mapping[str, Sequence[float]],
    x_title: str,
    y_title: str,
    *,
    shares: bool = False,
    stacked: bool = False,
) -> go.Figure:
    """Chart bars side by side or ``stacked``. Each series has a value for each category."""
    at, shown = list(range(len(categories))), ".0%" if shares else ",.0f"
    traces = [
        go.Bar(
            name=label(name),
            x=at,
            y=list(y),
            marker=hatched(colour, shape),
            hovertemplate=f"%{{y:{shown}}}",
        )
        for (name, y), (colour, _, shape) in zip(series.items(), cycle(_LOOKS))
    ]
    x_axis = {"title": x_title, "tickvals": at, "ticktext": list(map(label, categories))}
    style = layout(x_axis, {"title": y_title, "tickformat": shown}, 300)
    return go.Figure(traces, style | {"barmode": "stack" if stacked else "group"})
