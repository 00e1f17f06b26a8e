"""Forecast: what will happen to this flock?"""

from goosemodel.ui.forecast import options, results
from goosemodel.ui.framework import display, state
from goosemodel.ui.parts.header import page_header

page_header("Forecast", about=state.visit().scenario)
results.answer()
inputs, outputs = display.workspace()
# The results go first, so that the browser can start drawing them.
with outputs:
    results.show()
with inputs:
    options.tabs()
