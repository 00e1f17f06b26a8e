"""Meeting view: one screen for a room."""

from goosemodel.ui import meeting, state

state.offer_starting_plans()
meeting.show()
