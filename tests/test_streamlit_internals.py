"""What the app needs of Streamlit beyond its public API. A failure names what has changed."""

import ast
import re
import time
import weakref
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.support import ROOT

INTERNALS = ROOT / "goosemodel" / "ui" / "framework" / "internals.py"
PUBLIC_MODULES = {"streamlit.typing", "streamlit.column_config"}


@contextmanager
def relying_on(internal):
    """Imports of internals go inside this, so that one that has moved fails only its own test."""
    try:
        yield
    except Exception as error:
        pytest.fail(f"Streamlit has changed {internal}: {error!r}. Revisit {INTERNALS.name}.")


def ran(app):
    app.run(timeout=30)
    assert [error.message for error in app.exception] == []
    return app


def test_a_text_box_can_be_read_before_it_is_drawn():
    def page():
        import streamlit as st

        from goosemodel.ui.framework import internals

        st.text(internals.text_left_in("box"))
        st.text_input("Box", key="box")

    with relying_on("SessionState.get_widget_states, or a widget's id ending in its key"):
        app = ran(AppTest.from_function(page))
        app.text_input(key="box").set_value("left here")
        assert ran(app).text[0].value == "left here"


def test_the_browsers_value_is_told_from_the_servers():
    def page():
        import streamlit as st

        from goosemodel.ui.framework import internals

        st.session_state["box"] = "the server's"
        reported = internals.browser_value("box")
        st.text("nothing" if reported is internals.UNREPORTED else reported)
        st.text_input("Box", key="box")

    with relying_on("SessionState._new_widget_state, ._get_widget_id or its wrapper's ._lock"):
        app = ran(AppTest.from_function(page))
        assert app.text[0].value == "nothing"
        app.text_input(key="box").set_value("the browser's")
        assert ran(app).text[0].value == "the browser's"


def test_a_taken_upload_leaves_streamlits_store():
    def page():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from goosemodel.ui.framework import internals

        if upload := st.file_uploader("Table"):
            context = get_script_run_ctx()
            store, where = context.uploaded_file_mgr, (context.session_id, [upload.file_id])
            before = len(store.get_files(*where))
            content = internals.take_upload(upload)
            st.session_state["seen"] = before, content, len(store.get_files(*where))

    with relying_on("ScriptRunContext.uploaded_file_mgr.remove_file"):
        app = ran(AppTest.from_function(page))
        app.file_uploader[0].set_value(("counts.csv", b"Year,Count", "text/csv"))
        assert ran(app).session_state["seen"] == (1, b"Year,Count", 0)


def test_a_sweep_counts_a_disconnected_session_until_it_times_out_and_then_frees_it(monkeypatch):
    with relying_on("Runtime._session_mgr, its num_sessions or its _session_storage._cache"):
        from streamlit.runtime import Runtime, RuntimeConfig
        from streamlit.runtime.memory_session_storage import MemorySessionStorage

        from goosemodel.ui.framework import internals

        class Session:
            id = "gone"

        monkeypatch.setattr(Runtime, "_instance", None)
        store = MemorySessionStorage(ttl_seconds=1)
        Runtime(
            RuntimeConfig(
                script_path=str(ROOT / "app.py"),
                media_file_storage=MagicMock(),
                uploaded_file_manager=MagicMock(),
                session_storage=store,
            )
        )
        store.save(SimpleNamespace(session=Session()))
        session = weakref.ref(store.get("gone").session)
        assert internals.sweep_sessions() == 1
        time.sleep(1.1)
        assert session() is not None, "Streamlit now frees it unasked"
        assert (internals.sweep_sessions(), session()) == (0, None)


def test_a_foreign_origin_is_refused_without_an_address_look_up(monkeypatch):
    with relying_on("net_util.get_external_ip or get_internal_ip"):
        from streamlit import net_util
        from streamlit.web.server.server_util import is_url_from_allowed_origins

        from goosemodel.ui.framework import internals

        asked = []
        for name in ("get_external_ip", "get_internal_ip"):
            monkeypatch.setattr(net_util, name, lambda: asked.append("look-up"))
        assert not is_url_from_allowed_origins("https://elsewhere.example")
        assert asked, "it no longer looks addresses up here"

        asked.clear()
        internals.stay_offline()
        assert not is_url_from_allowed_origins("https://elsewhere.example")
        assert not asked


def test_containers_have_the_type_that_we_name():
    with relying_on("delta_generator.DeltaGenerator"):
        from goosemodel.ui.framework import internals

        assert isinstance(st.container(), internals.Container)


def private_uses(source):
    """The dotted names by which some source reaches past Streamlit's public API."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "st":
            names.append(f"streamlit.{node.attr}")
    return [name for name in names if name.startswith("streamlit.") and not is_public(name)]


def is_public(name):
    first = name.split(".")[1]
    if f"streamlit.{first}" in PUBLIC_MODULES:
        return True
    return not first.startswith("_") and not isinstance(getattr(st, first, st), type(st))


@pytest.mark.parametrize(
    "source",
    [
        "import streamlit.web.cli",
        "from streamlit import net_util",
        "from streamlit.runtime.scriptrunner import get_script_run_ctx",
        "st.runtime.exists()",
        "st._main",
    ],
)
def test_each_way_to_an_internal_is_recognised(source):
    assert private_uses(source)


def test_no_other_module_reaches_past_the_public_api():
    files = [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("goosemodel/**/*.py")]
    assert [file for file in files if private_uses(file.read_text("utf-8"))] == [INTERNALS]


@cache
def front_end():
    scripts = (Path(st.__file__).parent / "static").rglob("*.js")
    return "".join(script.read_text("utf-8") for script in scripts)


@pytest.mark.parametrize("sheet", ["style.css", "meeting.css"])
def test_the_front_end_still_has_the_names_that_a_style_sheet_leans_on(sheet):
    css = (ROOT / "goosemodel" / "ui" / "assets" / sheet).read_text("utf-8")
    test_ids = set(re.findall(r'data-testid="(\w+)"', css))
    assert test_ids
    gone = [name for name in test_ids if not re.search(rf"{name}[\"'`]", front_end())]
    assert gone == [], f"Streamlit no longer has these test ids, which {sheet} names"
    assert "st-key-" in front_end(), "Streamlit no longer makes a class of a container's key"
