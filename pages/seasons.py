"""Hunting seasons: the monthly model for a hunted, migratory population."""

from goosemodel.reporting.seasons import hunting
from goosemodel.ui.framework import display
from goosemodel.ui.parts.header import page_header
from goosemodel.ui.seasons import panel, results

given = panel.settings()
page_header("Hunting seasons", named=False)
result = results.computed(given)
display.answer(hunting.headline(result))
inputs, outputs = display.workspace()
with inputs:
    panel.show()
with outputs:
    results.show(given, result)
