"""The marks by which a later run knows an output as ours, and of which format."""

SIGNATURE = "Written by zoneframe"

FORMAT = 1
"""Rises only when a field is removed or changes its meaning."""
