"""Results made readable: sentences, tables and charts."""
