"""The solver's answer in words, tables and charts."""
