"""Plans in words, tables and charts: described, compared, stressed and searched for."""
