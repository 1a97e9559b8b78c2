"""`[travel]`: minutes between beats."""
