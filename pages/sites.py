"""Sites: how do several flocks fare together, and where does work do most?"""

import streamlit as st

from goosemodel.ui.framework import display, state
from goosemodel.ui.parts.header import page_header
from goosemodel.ui.sites import details, panel, results, table

panel.take_in()
page_header("Sites", about=state.visit().scenario)
with st.container():
    results.answer()
inputs, outputs = display.workspace()
with inputs:
    panel.show()
with outputs:
    with display.card("Your sites", "sites"):
        table.show()
        with st.container(gap="xsmall"):
            if state.visit().scenario.sites:
                details.show()
            else:
                panel.examples()
    if state.visit().scenario.sites:
        results.show()
        results.where_to_work()
