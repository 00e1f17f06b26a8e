"""The monthly model's chart, as a Plotly figure."""

import plotly.graph_objects as go

from goosemodel.monthly.results import Hunting
from goosemodel.reporting import palette, tables
from goosemodel.reporting.chart_style import fan, geese_axis, is_too_wide, layout, line, year_axis


def midwinter_chart(result: Hunting) -> go.Figure:
    """Chart the midwinter count with a fixed season, and its median under any rule."""
    years, rows = tables.year_numbers(result), result.years
    traces = fan(years, rows, "Fixed season")
    if rows[-1].low == rows[-1].high:
        traces = traces[-1:]  # With one future there is only the line, and no bands.
    if result.with_rule:
        medians = [x.median for x in result.with_rule.years]
        traces.append(line("With the rule", years, medians, palette.VERMILION, "dash"))
    wide = is_too_wide(max(x.high for x in rows), rows[0].high)
    return go.Figure(traces, layout(year_axis(years), geese_axis("Geese on 1 February", wide), 340))
