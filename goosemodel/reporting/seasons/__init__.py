"""The monthly model's results in words, tables and charts."""
