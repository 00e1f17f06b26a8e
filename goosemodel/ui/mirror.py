"""Keeps a widget at the value that the server holds, however far behind its browser is.

Streamlit tells a widget its value once, and a browser reports all its widgets with every move. So a
widget that missed the message, or has yet to get it, would pass off an old value as a visitor's
change, and undo the real one.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import ScriptRunContext, get_script_run_ctx
from streamlit.runtime.state.common import user_key_from_element_id
from streamlit.runtime.state.session_state import SessionState

_UNREPORTED = object()


@dataclass
class _Told:
    """What one widget has been told since its browser was last known to be up to date."""

    page: str
    values: deque[Any] = field(default_factory=lambda: deque(maxlen=64))
    """Those that it may come to report with nobody touching it."""
    overruled: bool = False
    """Whether the last run told it something other than it reported."""

    def doubt(self, reported: Any) -> int:
        """0 for a value that only a visitor could have given it, up to 2 for a likely echo."""
        return (reported in self.values) * (1 + self.overruled)


def tie(
    key: str, value: Any, change: Callable[[Any], object], *, relabelled: bool = False
) -> dict[str, Any]:
    """The arguments of a widget that shows ``value``, and passes a visitor's own to ``change``.

    The browser knows an option by its label. If that may be ``relabelled``, it is told every time.
    """
    with _streamlit_state() as state:
        name = state._get_widget_id(key)
        reported = state._new_widget_state.get(name, _UNREPORTED)
        moved = state._widget_changed(name)
    if not is_on_screen(key):
        _told()[key], reported = _Told(_run().page_script_hash), _UNREPORTED
    told = _told()[key]
    if reported == value and not moved:
        told.values.clear()

    # Writing only on a difference keeps a rerun from overwriting what is being typed.
    differs = reported != value or st.session_state[key] != value
    told.overruled = differs and reported is not _UNREPORTED
    if differs or relabelled:
        told.values.extend(x for x in (reported, value) if x not in told.values)
        st.session_state[key] = value

    def on_change() -> None:
        if _is_echo(key, value):
            st.session_state[key] = value
        else:
            change(st.session_state[key])

    return {"key": key, "on_change": on_change}


def is_on_screen(key: str) -> bool:
    """The same key on another page is a new widget to the browser."""
    told = _told().get(key)
    return key in st.session_state and told is not None and told.page == _run().page_script_hash


def _is_echo(key: str, last_shown: Any) -> bool:
    """A move changes one widget. Where several have changed, the doubtful ones are echoes."""
    with _streamlit_state() as state:
        own, reports = state._get_widget_id(key), state._new_widget_state
        changed = {name: reports.get(name) for name in list(reports) if state._widget_changed(name)}
        withdrawn = own not in state._old_state
    if withdrawn and changed.get(own) == last_shown:
        return True
    doubts = {
        name: told.doubt(value) if (told := _told().get(user_key_from_element_id(name))) else 0
        for name, value in changed.items()
    }
    doubt = doubts.pop(own, 0)
    return doubt > 0 and any(other <= doubt for other in doubts.values())


def _told() -> dict[str | None, _Told]:
    found: dict[str | None, _Told] = st.session_state.setdefault("told", {})
    return found


def _run() -> ScriptRunContext:
    context = get_script_run_ctx()
    assert context, "widgets are drawn only in a page's run"
    return context


@contextmanager
def _streamlit_state() -> Iterator[SessionState]:
    """``st.session_state`` blends the browser's values with ours. This keeps them apart."""
    guarded = _run().session_state
    with guarded._lock:
        yield guarded._state
