"""What the last edit changed beyond what was typed, floating over the page with a way back."""

import streamlit as st

from goosemodel.ui.framework import display
from goosemodel.ui.framework.state import Edit, visit


def show() -> None:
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
