"""The input panel: what everyone has comes first, and the rest is one click further."""

from goosemodel.ui.forecast import flock, options, rates
from goosemodel.ui.framework import display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.plan import editor


def _basics() -> None:
    flock.show()
    editor.show()
    flock.show_more()


_AT_SITES = "What you set here holds at every site with no flock type or value of its own."
_TABS = {
    "Flock and plan": _basics,
    "Vital rates": rates.show,
    "Model options": options.show,
}


def show() -> None:
    """Draw the three tabs."""
    display.hint(_AT_SITES if visit().scenario.sites else None)
    display.panel("panel_tab", _TABS)
