"""Counts: is our program working?"""

import streamlit as st

from goosemodel.ui.counts import grid, nests, panel, results
from goosemodel.ui.counts.program import entry, review
from goosemodel.ui.framework import display, state
from goosemodel.ui.parts.header import page_header

panel.take_in()
nests.take_over(panel.COUNTS)
scenario = state.visit().scenario
page_header("Counts", about=scenario if scenario.program else None)
with st.container():
    reviewed = review.lead() if state.visit().scenario.program else None
inputs, outputs = display.workspace()
with inputs:
    with st.container():
        if reviewed and not state.visit().scenario.sites:
            entry.show()
    way = panel.show()
with outputs:
    with st.container():
        # A row for each site needs the wider column.
        if reviewed and state.visit().scenario.sites:
            entry.show()
    with st.container(gap="xsmall"):
        panel.add_or_replace()
    nests.show()
    with st.container():
        if way == "type":
            grid.show()
    if reviewed is None:
        results.show()
    else:
        review.show(reviewed)
        if state.visit().scenario.counts:
            display.folded("More on your counts: trend and track record", "more", results.show)
