"""Reach a goal: how much of what does it take?"""

from goosemodel.ui.framework import display, state
from goosemodel.ui.goal import page
from goosemodel.ui.parts.header import page_header

page_header("Reach a goal", about=state.visit().scenario)
found = page.solution()
inputs, outputs = display.workspace()
with inputs:
    page.panel()
with outputs:
    if found:
        page.results(found)
