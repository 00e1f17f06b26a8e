"""Field data against the model: hindcasts, fits, and putting estimates into a scenario."""
