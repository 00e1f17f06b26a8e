"""The browser's copy of the scenario, which outlives a reload and a restart of the server.

browser.js keeps it after the # of the page's address, which no request carries. It travels over the
page's WebSocket alone, in a hidden box that comes back with every move.
"""

from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.scenario.examples import DEFAULT_EXAMPLE
from goosemodel.storage import links
from goosemodel.ui.framework import internals, mirror
from goosemodel.ui.framework.state import Visit, visit

LINK = "link"
"""The source under which a link that would not open is reported."""
LONGEST = 60_000
"""Characters that every browser takes in an address. A longer copy stays in the tab's storage."""
_CARRIER, _PACKED = "carried_scenario", "packed_scenario"


def arrive() -> bool:
    """Set up a new session's visit, and return whether it has one.

    If not, the browser has been asked for its copy, and its answer starts another run.
    """
    if "visit" not in st.session_state:
        carried = internals.text_left_in(_CARRIER)
        if not (carried or "s" in st.query_params) and st.context.url:
            st.text_input("Scenario", key=_CARRIER)
            _run_in_browser("goosemodel.handOver()")
            return False
        keys = dict(parse_qsl(carried)) if carried else st.query_params.to_dict()
        st.session_state["visit"] = _visit_from(keys)
        if carried and _CARRIER not in st.session_state:
            mirror.resume()
        st.query_params.clear()
    st.session_state[_CARRIER] = fragment()
    st.text_input("Scenario", key=_CARRIER)
    _wake_on_reconnection()
    keep()
    return True


def keep() -> None:
    """Bring the browser's copy up to date: before a page, after it, and after a fragment."""
    _run_in_browser(f'goosemodel.keep("{fragment()}", {LONGEST})')


def fragment() -> str:
    """Return what follows the # of an address that holds the visitor's scenario."""
    current = visit()
    whole = current.whole()
    if st.session_state.get(_PACKED, (None,))[0] != whole:
        st.session_state[_PACKED] = whole, links.to_token(whole)
    is_saved = current.scenario.program and current.is_saved
    return f"s={st.session_state[_PACKED][1]}{'&saved=1' if is_saved else ''}"


def link() -> str | None:
    """Return a link to this page with the scenario, or ``None`` if that would be too long."""
    page, token = urlsplit(st.context.url or ""), fragment().partition("&")[0]
    address = page._replace(path=page.path or "/", query="", fragment=token)
    return address.geturl() if len(token) <= LONGEST else None


def _visit_from(keys: dict[str, str]) -> Visit:
    arrival = Visit(DEFAULT_EXAMPLE.in_the_app())
    if "s" in keys and arrival.open(LINK, lambda: links.from_token(keys["s"])):
        numbers = [str(number + 1) for number in range(len(arrival.scenario.plans))]
        if keys.get("plan") in numbers:
            arrival.plan_index = numbers.index(keys["plan"])
        if "saved" in keys:
            arrival.saved = arrival.scenario
    elif "large" in keys:
        message = "The scenario was too large for a link to hold. Use Open to load its file."
        arrival.refusals[LINK] = InputError(message)
    arrival.history.clear()
    return arrival


def _run_in_browser(statement: str) -> None:
    st.html(f"<script>{statement}</script>", unsafe_allow_javascript=True)


@st.fragment(run_every=timedelta(days=20))
def _wake_on_reconnection() -> None:
    """A browser with any timer pending asks for its page as soon as it reconnects."""
