"""The input panel: what everyone has comes first, and the rest is one click further."""

import streamlit as st

from goosemodel.ui.forecast import flock, options, rates
from goosemodel.ui.plan import editor


def _basics() -> None:
    flock.show()
    editor.show()
    flock.show_more()


_TABS = {
    "Flock and plan": _basics,
    "Vital rates": rates.show,
    "Model options": options.show,
}


def show() -> None:
    with st.container(key="panel"):
        tabs = st.tabs(list(_TABS), key="panel_tab", on_change="rerun")
        for tab, fill in zip(tabs, _TABS.values(), strict=True):
            if tab.open:
                with tab:
                    fill()
