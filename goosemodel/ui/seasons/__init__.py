"""The parts of the Hunting seasons page."""
