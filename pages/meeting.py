"""Meeting view: one screen for a room."""

from goosemodel.ui.framework import state
from goosemodel.ui.meeting import page

state.offer_starting_plans()
page.show()
