"""What matters: which rates drive growth?"""

from goosemodel.ui import what_matters
from goosemodel.ui.framework import state
from goosemodel.ui.parts.header import page_header

page_header("What matters", about=state.visit().scenario)
result = what_matters.analysis()
what_matters.lead(result)
what_matters.cards(result)
what_matters.details(result)
