"""Fits the patrol to the times that callers had, and sets the two side by side."""
