"""Collar sightings: survival, abundance and subflocks from collars."""

from goosemodel.ui.collars import inputs, panel, results
from goosemodel.ui.framework import display
from goosemodel.ui.parts.header import page_header

given = inputs.take_in()
page_header("Collar sightings")
left, right = display.workspace()
with left:
    panel.show(given)
with right:
    results.show(given)
