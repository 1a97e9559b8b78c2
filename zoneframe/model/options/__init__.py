"""The options that belong to no plugin."""
