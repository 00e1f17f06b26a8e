"""Reach a goal: how much of what does it take?"""

from goosemodel.ui import display, goal
from goosemodel.ui.header import page_header

page_header("Reach a goal")
found = goal.solution()
inputs, outputs = display.workspace()
with inputs:
    goal.panel()
with outputs:
    if found:
        goal.results(found)
