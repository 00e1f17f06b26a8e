"""Sheaffer's (1993) monthly model of a hunted population: inputs, presets, step and results."""
