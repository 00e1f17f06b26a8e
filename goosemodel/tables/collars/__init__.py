"""The readers of collar data."""
