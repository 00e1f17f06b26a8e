"""The parts of the Compare plans page."""
