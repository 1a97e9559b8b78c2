"""Cuts one zone in one shift out of the city and its demand."""

from zoneframe.toolkit.zone_inputs import zone_of

__all__ = ["zone_of"]
