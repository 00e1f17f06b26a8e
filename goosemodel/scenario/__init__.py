"""What the user tells us: the schema, presets, scenario files and links."""
