"""The Reach a goal page."""
