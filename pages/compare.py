"""Compare plans: which plan, at what cost?"""

from goosemodel.reporting.plans import comparison
from goosemodel.ui.compare import panel, results, search
from goosemodel.ui.framework import display, state
from goosemodel.ui.parts.header import page_header

panel.offer_plans()
page_header("Compare plans", about=state.visit().scenario)
compared = results.compared(state.visit().scenario)
display.answer(comparison.headline(state.visit().scenario, compared))
inputs, outputs = display.workspace()
with inputs:
    panel.show(compared)
with outputs:
    results.show(compared)
    results.adopt()
    results.stress_tests(compared)
    search.show()
