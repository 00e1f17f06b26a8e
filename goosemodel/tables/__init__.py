"""The one reader of the tables that people keep. It knows nothing of the model."""
