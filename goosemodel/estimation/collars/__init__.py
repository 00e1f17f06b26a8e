"""Survival, abundance and subflocks from sightings of collared birds (Sheaffer 1993)."""
