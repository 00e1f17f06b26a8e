"""What the yearly and monthly models share: arrays of runs, random streams and summaries."""
