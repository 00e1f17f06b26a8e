"""Reach a goal: how much of what does it take?"""

from goosemodel.ui import goal
from goosemodel.ui.framework import display, state
from goosemodel.ui.parts.header import page_header

page_header("Reach a goal", about=state.visit().scenario)
found = goal.solution()
inputs, outputs = display.workspace()
with inputs:
    goal.panel()
with outputs:
    if found:
        goal.results(found)
