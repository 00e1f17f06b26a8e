"""Where and when the birds of an export were recovered."""

from functools import partial

import streamlit as st

from goosemodel.estimation.bands.places import Found, Places, half_way, where_and_when
from goosemodel.fields import Field, Number
from goosemodel.reporting.field import charts, places
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import remembered

_BY = Field("Compare by", "")


def lead(recoveries: Found) -> None:
    """Show the page's answer for an export that comes without its bandings."""
    display.answer(places.headline(_places(recoveries)))
    display.notice("note", "For survival and harvest rates, add the export of birds banded.")


def show(recoveries: Found) -> None:
    """Show the cards on where and when birds are recovered."""
    result = _places(recoveries)
    with st.container():
        if result.regions:
            _regions(recoveries, result)
    with display.card("When birds are recovered", "dates"):
        months = places.month_table(result)
        names, counts = (column.values for column in months.columns)
        chart = charts.bars_chart(names, {"Recoveries": counts}, "Month", "Recoveries")
        display.chart(places.date_summary(result), chart, months, "months")
        if result.effects:
            display.table(places.effect_table(result), "What the date of recovery depends on")
        if result.date_models:
            heading = "The models of the date"
            display.numbers(places.date_model_table(result), heading, "date_models", heading)


def _split(recoveries: Found) -> tuple[Number, int]:
    """Return the field for the first season of the later period, and its usual value."""
    first, last = int(recoveries.season.min()), int(recoveries.season.max())
    field = Number("Later period from", "", "", first, last, whole=True)
    return field, half_way(recoveries)


def _places(recoveries: Found) -> Places:
    field, usual = _split(recoveries)
    split = controls.viewed("bands_split")
    split = split if field.accepts(split) else usual
    return remembered(
        ("places", recoveries, split), "Counting…", partial(where_and_when, recoveries, split)
    )


def _regions(recoveries: Found, result: Places) -> None:
    by_key = {x.by: x for x in result.regions if len(x.columns) > 1 or x.by == "period"}
    by = controls.viewed("bands_by") if controls.viewed("bands_by") in by_key else "period"
    with display.card("Where birds are recovered", "regions") as title_row:
        with title_row:
            options = {key: places.COMPARED[key] for key in by_key}
            setter = controls.view("bands_by")
            controls.segments("bands_by", _BY, options, by, setter, show_label=False)
        with st.container(width=180):
            if by == "period":
                controls.view_number("bands_split", *_split(recoveries), show_help=False)
        shown = by_key[by]
        shares = places.region_shares(shown)
        chart = charts.bars_chart(
            shown.regions, shares, "Region", "Share of recoveries", shares=True
        )
        display.chart(places.region_summary(shown), chart, places.region_table(shown), "regions")
