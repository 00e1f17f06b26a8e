"""My own rates: rates, population and management on one screen, as in SPRAG."""

import streamlit as st

from goosemodel.ui.own_rates import inputs, results
from goosemodel.ui.parts.header import page_header

page_header("My own rates", about=results.implied())
results.real_flock()
with st.container(key="own_rates"):
    vital, managed, outputs = st.columns([33, 27, 44], gap="xsmall")
    # The results go first, so that the browser can start drawing them.
    with outputs:
        results.show()
    with vital:
        inputs.vital_rates()
    with managed:
        inputs.population_and_management()
        results.cautions()
results.remarks()
