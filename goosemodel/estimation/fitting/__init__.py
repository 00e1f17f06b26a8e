"""The one fitter behind band recoveries, reward bands and collar sightings."""
