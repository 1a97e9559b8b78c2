"""Built-in staffing policies."""
