"""The parts of the Collar sightings page."""
