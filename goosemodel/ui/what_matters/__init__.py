"""The What matters page."""
