"""What matters: which rates drive growth?"""

from goosemodel.ui.framework import state
from goosemodel.ui.parts.header import page_header
from goosemodel.ui.what_matters import page

page_header("What matters", about=state.visit().scenario)
result = page.analysis()
page.lead(result)
page.cards(result)
page.details(result)
