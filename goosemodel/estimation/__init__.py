"""Estimates from field data. These know nothing of the model or the interface."""
