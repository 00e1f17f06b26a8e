"""What surrounds every page: the theme, the menu and the shared scenario."""

from pathlib import Path

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.ui.framework import display, menu, mirror, state
from goosemodel.ui.parts import remarks

ASSETS = Path(__file__).parent / "assets"
_SCRIPT = (ASSETS / "browser.js").read_text("utf-8")


def run(pages: Path) -> None:
    """Draw the theme and the menu, and run the visitor's page from the folder ``pages``."""
    st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "style.css")
    page = menu.show(pages)
    if st.session_state.setdefault("last_page", page.url_path) != page.url_path:
        st.session_state["last_page"], state.visit().remark = page.url_path, None
    with st.container(key="unseen"):
        state.carry()
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    with mirror.receipts("page"):
        state.begin_run()
        try:
            page.run()
        except InputError as error:
            # Such as a job that ran out of time, on a page whose input was itself fine.
            display.refusal(error, lead="No result.")
            st.button("Undo the last change", on_click=state.visit().undo)
        remarks.show()
    current = state.visit()
    outdated, current.outdated = current.outdated, False
    if mirror.catch_up() or outdated:
        st.rerun()


def apologise(error: Exception) -> bool:
    """Stand in for a traceback, which Streamlit still writes to the server's log."""
    display.notice(
        "error",
        "Something went wrong on our side. Your scenario is safe in this page's address: reload "
        "to try again, and pass the address to whoever runs this app if it happens again.",
    )
    return True
