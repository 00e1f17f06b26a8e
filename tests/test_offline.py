"""The server asks no other host for anything."""

from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from goosemodel.ui import shell


def test_a_foreign_origin_is_refused_without_an_address_look_up(monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: asked.append("look-up"))
    assert not is_url_from_allowed_origins("https://elsewhere.example")
    assert asked, "Streamlit no longer looks addresses up here: revisit stay_offline"

    asked.clear()
    shell.stay_offline()
    assert not is_url_from_allowed_origins("https://elsewhere.example")
    assert not asked
