"""What surrounds every page: the theme, the menu and the shared scenario."""

from pathlib import Path

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.ui.framework import address, display, menu, mirror, state
from goosemodel.ui.framework.state import Edit, visit

ASSETS = Path(__file__).parent / "assets"
_SCRIPT = (ASSETS / "browser.js").read_text("utf-8")


def run(pages: Path) -> None:
    """Draw the theme and the menu, and run the visitor's page from the folder ``pages``."""
    st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "style.css")
    page = menu.show(pages)
    with st.container(key="unseen"):
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
        if not address.arrive():
            return
        # browser.js holds a click on a link until a run has begun that has what was typed.
        st.session_state["runs"] = st.session_state.get("runs", 0) + 1
        st.html(f'<p data-run="{st.session_state["runs"]}">.</p>')
    if st.session_state.setdefault("last_page", page.url_path) != page.url_path:
        st.session_state["last_page"], state.visit().remark = page.url_path, None
    with mirror.receipts("page"):
        try:
            page.run()
        except InputError as error:
            # Such as a job that ran out of time, on a page whose input was itself fine.
            display.refusal(error, lead="No result.")
            st.button("Undo the last change", on_click=state.visit().undo)
        _last_remark()
    with st.container(key="unseen_after"):
        address.keep()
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


def _last_remark() -> None:
    """Draw the visitor's remark, if there is one. It goes at the next edit."""
    current = visit()
    if (remark := current.remark) is None:
        return

    def dismiss() -> None:
        current.remark = None

    def replace_last(edit: Edit) -> None:
        current.undo()
        current.commit("remark", edit)

    with st.container(key="remark", gap="xsmall"):
        display.remark(remark.lead, remark.lines)
        with st.container(horizontal=True, gap="xsmall"):
            st.button("OK", key="remark_ok", type="primary", on_click=dismiss)
            for label, edit in remark.instead.items():
                st.button(label, key=f"remark_{label}", on_click=replace_last, args=(edit,))
            if remark.undoable:
                st.button("Take it back", key="remark_undo", on_click=current.undo)
