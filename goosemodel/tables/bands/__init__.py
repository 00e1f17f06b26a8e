"""The readers of banding data."""
