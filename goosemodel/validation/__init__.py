"""Our figures beside the published ones, computed afresh."""
