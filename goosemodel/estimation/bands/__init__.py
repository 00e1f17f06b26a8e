"""Survival, harvest and abundance from bands that hunters report."""
