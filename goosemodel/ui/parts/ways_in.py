"""The two ways to begin: a park or town in three questions, or one's own rates."""

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.fields import Choice
from goosemodel.monitoring.own_flock import first_flock
from goosemodel.scenario import parameters as p
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.state import visit

_ASKING = "asking_about_park"
_COUNTED = {
    "summer_adults": "Adults, in summer",
    "summer_total": "Adults and goslings",
    "spring": "All geese, in spring",
}
_TRENDS = ("growing", "steady", "shrinking", "unknown")


def show(key: str) -> None:
    """Draw both ways, each with a line on what it asks. ``key`` tells the places apart."""

    def ask() -> None:
        st.session_state[_ASKING], st.session_state["start"] = True, False

    with st.container(horizontal=True, key=f"ways_{key}", gap="small"):
        with st.container(gap="xxsmall"):
            st.button(
                "My park or town", key=f"park_{key}", type="primary", on_click=ask, width="stretch"
            )
            display.hint("Your count, its trend and your goal. No rates.")
        with st.container(gap="xxsmall"):
            if st.button("My own rates, as in SPRAG", key=f"rates_{key}", width="stretch"):
                st.session_state.pop("start", None)
                st.switch_page(menu.page("rates"))
            display.hint("Rates, population and management on one screen.")


def questions() -> None:
    """Draw the three questions over the page, if they have been asked for."""
    if st.session_state.get(_ASKING):
        _ask()


def _close() -> None:
    st.session_state[_ASKING] = False


@st.dialog("My park or town", on_dismiss=_close)
def _ask() -> None:
    trend_field = p.SITE_ANSWERS["trend"]
    assert isinstance(trend_field, Choice)
    with st.form("park", border=False):
        count = _geese("1. How many geese did you count?", "park_count", "Such as 120")
        kind = st.segmented_control(
            "Those are",
            list(_COUNTED),
            default="summer_adults",
            format_func=_COUNTED.__getitem__,
            required=True,
        )
        trend = st.segmented_control(
            "2. Over the last few years, has the flock been",
            _TRENDS,
            default="unknown",
            format_func=trend_field.options.__getitem__,
            required=True,
        )
        goal = _geese("3. How many adult geese could you live with?", "park_goal", "Not decided")
        is_sent = st.form_submit_button("Show my forecast", type="primary")
        display.hint("This takes the place of what is on screen. Undo brings that back.")
    if not is_sent:
        return
    try:
        count = controls.stored(p.POPULATION, count, "The count")
        goal = None if goal is None else controls.stored(p.OBJECTIVE, goal, "The goal")
        flock = first_flock(count, str(kind), str(trend), goal)
    except InputError as error:
        display.refusal(error)
        return
    visit().open("park", lambda: flock)
    _close()
    st.session_state.pop("panel_tab", None)
    st.switch_page(menu.page("forecast"))


def _geese(label: str, key: str, empty: str) -> float | None:
    return st.number_input(label, value=None, step=1.0, format="%.10g", key=key, placeholder=empty)
