"""Band recoveries: survival, harvest rate and abundance from bands."""

from goosemodel.ui.bands import inputs, panel, results
from goosemodel.ui.framework import display
from goosemodel.ui.parts.header import page_header

given = inputs.take_in()
page_header("Band recoveries")
left, right = display.workspace()
with left:
    panel.show(given)
with right:
    results.show(given)
