"""The Counts page's charts, as Plotly figures."""

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from goosemodel.estimation.trend import Counted, Trend
from goosemodel.monitoring.hindcast import Hindcast
from goosemodel.reporting import palette
from goosemodel.reporting.chart_style import (
    band,
    geese_axis,
    is_too_wide,
    layout,
    line,
    points,
    year_axis,
)
from goosemodel.reporting.counts import trend
from goosemodel.reporting.counts.hindcast import has_program


def _figure(
    traces: list[go.Scatter], years: Sequence[int], height: int, *, logarithmic: bool = False
) -> go.Figure:
    axis = year_axis(years, padded=True)
    return go.Figure(traces, layout(axis, geese_axis("Geese", logarithmic), height))


def _counts(result: Trend) -> list[go.Scatter]:
    """Return the markers of the counts. Those of totals with sites filled in are hollow."""
    real = [x for x in result.years if x.filled is None]
    filled = [x for x in result.years if x.filled is not None]
    kinds = (("Counted", real, "circle"), ("Partly filled in", filled, "circle-open"))
    return [_markers(*kind) for kind in kinds if kind[1]]


def _markers(name: str, rows: Sequence[Counted], symbol: str) -> go.Scatter:
    years, counts = [x.year for x in rows], [x.count for x in rows]
    reach = [1.96 * (x.se or x.filled_se or 0) for x in rows]
    if not any(reach):
        return points(name, years, counts, symbol=symbol)
    # Without an error in the counts themselves, a total is at least what was counted.
    least = [0 if x.se else x.count - (x.filled or x.count) for x in rows]
    low = [max(count - x, floor) for count, x, floor in zip(counts, reach, least, strict=True)]
    high = [count + x for count, x in zip(counts, reach, strict=True)]
    return points(f"{name}, with its 95% range", years, counts, low, high, symbol=symbol)


def _span(result: Trend) -> range:
    return range(result.years[0].year, result.years[-1].year + 1)


def trend_chart(result: Trend) -> go.Figure:
    """Chart the counts with the line of steady change."""
    years = [x.year for x in result.years]
    steady = line("Trend", years, [x.line for x in result.years], palette.BLUE, "dash")
    return _figure([steady, *_counts(result)], _span(result), 300)


def shape_chart(result: Trend) -> go.Figure:
    """Chart the counts with the curve that fits them best."""
    best, years = result.shapes[0], [x.year for x in result.years]
    curve = line(trend.shape_name(best.name), years, best.fitted or (), palette.GREEN)
    return _figure([curve, *_counts(result)], _span(result), 260)


def break_chart(result: Trend) -> go.Figure:
    """Chart the counts with a separate trend for each period between breaks."""
    years: list[int | None] = []
    sizes: list[float | None] = []
    for part in result.breaks.segments if result.breaks else ():
        within = range(part.first_year, part.last_year + 1)
        years += [*within, None]
        sizes += [*(part.start * part.lambda_**step for step in range(len(within))), None]
    segments = line("Each period's trend", years, sizes, palette.VERMILION)
    return _figure([segments, *_counts(result)], _span(result), 260)


def hindcast_chart(result: Hindcast, filled: Collection[int] = ()) -> go.Figure:
    """Chart the counts against the model's median and 95% band, and against no action.

    ``filled`` has the years whose totals are partly filled in.
    """
    rows, years = result.years, [x.year for x in result.years]
    low, high = [x.predicted.low for x in rows], [x.predicted.high for x in rows]
    untouched = [x.no_action.median for x in rows]
    traces = [
        band("95% band", years, low, high, 0.16),
        line("Model", years, [x.flock.median for x in rows], palette.BLUE),
    ]
    if has_program(result):
        traces.append(line("With no action", years, untouched, palette.VERMILION, "dot"))
    traces.append(
        points("Counted", years, [None if x.year in filled else x.observed for x in rows])
    )
    if filled:
        totals = [x.observed if x.year in filled else None for x in rows]
        traces.append(points("Partly filled in", years, totals, symbol="circle-open"))
    wide = is_too_wide(max(*high, *untouched), max(x.observed or 0 for x in rows))
    return _figure(traces, years, 330, logarithmic=wide)
