"""The parts of the Band recoveries page."""
