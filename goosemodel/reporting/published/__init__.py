"""Our figures beside the published ones, computed afresh. No input is tuned to close a gap."""
