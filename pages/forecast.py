"""Forecast: what will happen to this flock?"""

import streamlit as st

from goosemodel.ui.forecast import panel, results
from goosemodel.ui.header import page_header

page_header("Forecast")
results.answer()
with st.container(key="workspace"):
    inputs, outputs = st.columns([1, 2])
    with inputs:
        panel.show()
    with outputs:
        results.show()
