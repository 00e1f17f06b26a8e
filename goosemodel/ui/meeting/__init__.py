"""The Meeting view."""
