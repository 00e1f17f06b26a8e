"""Meeting view: one screen for a room."""

from goosemodel.ui.compare import panel
from goosemodel.ui.meeting import page

panel.offer_plans()
page.show()
