"""Trends, hindcasts and fits to counts, in words, tables and charts."""
