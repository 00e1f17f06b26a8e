"""A scenario's inputs in an Excel workbook, written and read back."""
