"""Draws beats from areas, and zones from those beats."""
