"""The controls that edit one plan, on any page."""
