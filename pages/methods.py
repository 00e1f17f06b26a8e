"""Methods: equations, assumptions, sources, and our figures beside the published ones."""

import streamlit as st

from goosemodel.ui.methods import page
from goosemodel.ui.parts.header import page_header

with st.container(key="article"):
    page_header("Methods")
    page.section("The life cycle")
    page.life_cycle()
    page.section("Equations")
    page.section("Parks and towns")
    page.section("The site model")
    page.section("Goals, costs and the best plan")
    page.section("Assumptions")
    page.section("Your own data")
    page.section("Hunting seasons")
    page.section("The presets")
    page.preset_values()
    page.section("Our figures beside the published ones")
    page.published_figures()
    page.section("Sources")
    page.version()
