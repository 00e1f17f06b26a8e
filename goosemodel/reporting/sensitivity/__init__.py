"""Which rates drive growth, in words, tables and charts."""
