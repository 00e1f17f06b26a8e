"""Start the app with ``goosemodel``, or with ``streamlit run app.py``."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from goosemodel.ui import server, shell
from goosemodel.ui.framework import internals


def main() -> None:
    """Draw the menu and the page that the visitor is on."""
    shell.run(Path(__file__).parent / "pages")


internals.stay_offline()

# As a plain script, this file would be skipped when a server's first request is a deep link.
app = st.App(
    main,
    lifespan=server.lifespan,
    middleware=[Middleware(server.without_referrer)],
    on_script_error=shell.apologise,
)
