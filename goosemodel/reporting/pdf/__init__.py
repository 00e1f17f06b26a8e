"""The report for a council, as a PDF."""
