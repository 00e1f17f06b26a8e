"""Hunting seasons: the monthly model for a hunted, migratory population."""

from goosemodel.reporting.seasons import hunting
from goosemodel.ui import seasons
from goosemodel.ui.framework import display
from goosemodel.ui.parts.header import page_header

given = seasons.settings()
page_header("Hunting seasons", named=False)
result = seasons.computed(given)
display.answer(hunting.headline(result))
inputs, outputs = display.workspace()
with inputs:
    seasons.show()
with outputs:
    seasons.results(given, result)
