"""The parts of the What matters page."""

import streamlit as st

from goosemodel.engine.sensitivity import Sensitivity, sensitivity
from goosemodel.reporting import driver_charts, drivers, plan_words
from goosemodel.ui import display
from goosemodel.ui.plan import editor
from goosemodel.ui.progress import remembered
from goosemodel.ui.state import visit


def analysis() -> Sensitivity:
    scenario = visit().one_plan()
    return remembered(("sensitivity", scenario), "Analysing…", lambda _: sensitivity(scenario))


def lead(result: Sensitivity) -> None:
    display.answer(drivers.headline(result))
    with st.container(horizontal=True, vertical_alignment="bottom", key="plan_row"):
        editor.chooser(width=320)
        what = plan_words.describe(visit().scenario, visit().plan)
        display.hint(f"{drivers.CLOSED} The plan: {what}")
    display.figures(drivers.key_figures(result))
    display.notice("warning", *result.warnings)


def charts(result: Sensitivity) -> None:
    with st.grid(2, min_column_width=400):
        with display.card("What a 1% change in each rate does", "elasticity"):
            if drivers.elasticities(result):
                summary, data = drivers.elasticity_summary(result), drivers.elasticity_table(result)
                display.chart(summary, driver_charts.elasticity_chart(result), data, "elasticity")
            else:
                display.hint("Undefined: this plan leaves no lasting flock.")
        with display.card("What makes a good or a bad year", "variation"):
            if None not in result.group_share.values():
                summary, data = drivers.variation_summary(result), drivers.variation_table(result)
                display.chart(summary, driver_charts.variation_chart(result), data, "variation")
            else:
                display.hint("Undefined: growth is the same in every year.")


def details(result: Sensitivity) -> None:
    with st.grid(2, min_column_width=400):
        with display.card("Every rate in numbers", "rates"):
            display.table(drivers.table(result), "Sensitivity and elasticity of every rate")
            display.hint(drivers.KEY)
            display.download(drivers.table(result), "sensitivities")
        with display.card("Which geese count most", "worth"):
            if worth := result.reproductive_value:
                summary, data = drivers.worth_summary(worth), drivers.worth_table(worth)
                display.chart(summary, driver_charts.worth_chart(worth), data, "reproductive_value")
            else:
                display.hint("Undefined: no young are raised under this plan.")
