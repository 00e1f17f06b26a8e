"""Estimates from marked birds, in words, tables and charts."""
