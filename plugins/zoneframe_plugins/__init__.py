"""The built-in plugins: one package per kind, one module per plugin."""
