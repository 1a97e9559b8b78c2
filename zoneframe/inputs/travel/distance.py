"""Travel without observations: rectilinear distance, and ⅔·√area inside a beat."""

import numpy as np

from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Floats
from zoneframe.model.city import City


def rectilinear_km(city: City, notes: Notes) -> Floats | None:
    if city.centroids_km is None:
        return None
    east, north = city.centroids_km.T
    km = np.abs(east[:, None] - east)
    km += np.abs(north[:, None] - north)
    np.fill_diagonal(km, inside_km(city, notes))
    return np.asarray(km)


def inside_km(city: City, notes: Notes) -> Floats:
    """The mean rectilinear distance between two points of a square of the beat's area."""
    if city.area_km2 is not None:
        return 2 / 3 * np.sqrt(city.area_km2)
    assert city.distance_km is not None
    notes.warn(
        "The beats have no areas, so each is taken to be as wide as the distance to the nearest "
        "centre. To give them, add a column area_km2."
    )
    nearest = np.sort(city.distance_km, axis=1)[:, min(1, len(city.beats) - 1)]
    return np.asarray(2 / 3 * nearest)
