"""Every use of Streamlit beyond its public API, each with the reason that no supported way will do.

tests/test_streamlit_internals.py names any of these that a new release of Streamlit has changed.
"""

from streamlit import net_util, runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.typing import UploadedFile

Container = DeltaGenerator
"""The type of ``st.container()`` and of a column, which ``streamlit.typing`` leaves out."""

UNREPORTED = object()
"""The value of a widget that the browser has not reported."""


def browser_value(key: str) -> object:
    """Return the value that the browser last reported for a widget, or ``UNREPORTED``.

    ``st.session_state`` blends the browser's values with those that the server has set.
    """
    context = get_script_run_ctx()
    assert context, "widgets are drawn only in a page's run"
    with context.session_state._lock:
        state = context.session_state._state
        return state._new_widget_state.get(state._get_widget_id(key), UNREPORTED)


def text_left_in(key: str) -> str:
    """Return what the browser holds in a text box that this session has not drawn yet.

    ``st.session_state`` learns a widget's key only when the widget is drawn.
    """
    context = get_script_run_ctx()
    assert context, "widgets are drawn only in a page's run"
    reported = context.session_state.get_widget_states()
    return next((box.string_value for box in reported if box.id.endswith(f"-{key}")), "")


def take_upload(upload: UploadedFile) -> bytes:
    """Return an upload's content, and drop the copy that Streamlit keeps until the visit ends."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
    return upload.getvalue()


def sweep_sessions() -> int:
    """Free the sessions that have timed out, and return how many are left, connected or not.

    Streamlit keeps a disconnected session for two minutes, but then frees it and its tables only
    when another visitor leaves. ``st.cache_resource(scope="session", on_release=...)`` cannot stand
    in: it is released at every disconnection, however short, and frees no session.
    """
    sessions = runtime.get_instance()._session_mgr
    sessions._session_storage._cache.expire()  # type: ignore[attr-defined]
    return sessions.num_sessions()


def stay_offline() -> None:
    """Stop Streamlit from asking an outside service for this machine's address.

    It does so whenever a page on another site tries to connect, and no setting turns that off.
    """
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
