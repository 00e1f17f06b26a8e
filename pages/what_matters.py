"""What matters: which rates drive growth?"""

from goosemodel.ui import drivers
from goosemodel.ui.header import page_header

page_header("What matters")
result = drivers.analysis()
drivers.lead(result)
drivers.charts(result)
drivers.details(result)
