"""What matters: which rates drive growth?"""

from goosemodel.ui.parts.header import page_header
from goosemodel.ui.what_matters import page

page_header("What matters")
result = page.analysis()
page.lead(result)
page.cards(result)
page.details(result)
