"""Methods: equations, assumptions, sources, and our figures beside the published ones."""

import streamlit as st

from goosemodel.ui import methods
from goosemodel.ui.parts.header import page_header

with st.container(key="article"):
    page_header("Methods")
    methods.section("The life cycle")
    methods.life_cycle()
    methods.section("Equations")
    methods.section("Parks and towns")
    methods.section("The site model")
    methods.section("Goals, costs and the best plan")
    methods.section("Assumptions")
    methods.section("Your own data")
    methods.section("Hunting seasons")
    methods.section("The presets")
    methods.preset_values()
    methods.section("Our figures beside the published ones")
    methods.published_figures()
    methods.section("Sources")
    methods.version()
