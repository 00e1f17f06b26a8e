"""What the user tells us: the schema, the registry of levers, presets and edits."""
