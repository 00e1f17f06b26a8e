"""Scenarios in and out: JSON files, links and workbooks."""
