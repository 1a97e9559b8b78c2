"""Travel without observations: rectilinear distance, and ⅔·√area inside a beat."""

import attrs
import numpy as np

from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.geography.city import City


@attrs.frozen(eq=False)
class RectilinearTravel:
    centroids_km: Floats
    inside_km: Floats
    speed_kmh: float

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        start, end = self.centroids_km[origins], self.centroids_km[destinations].T.copy()
        km, north = start[:, :1] - end[0], start[:, 1:] - end[1]
        np.abs(km, out=km)
        km += np.abs(north, out=north)
        set_inside(km, origins, destinations, self.inside_km)
        km *= 60 / self.speed_kmh
        return np.asarray(km)


def by_distance(city: City, speed_kmh: float, notes: Notes) -> RectilinearTravel | None:
    if city.centroids_km is None:
        return None
    return RectilinearTravel(city.centroids_km, inside_km(city, notes), speed_kmh)


def set_inside(block: Floats, origins: Ints, destinations: Ints, inside: Floats) -> None:
    """Fill the cells of a block whose origin is their destination."""
    rows, columns = np.divmod(np.flatnonzero(origins[:, None] == destinations), len(destinations))
    block[rows, columns] = inside[origins[rows]]


def inside_km(city: City, notes: Notes) -> Floats:
    """The mean rectilinear distance between two points of a square of the beat's area."""
    if city.area_km2 is not None:
        return 2 / 3 * np.sqrt(city.area_km2)
    from scipy.spatial import KDTree

    assert city.centroids_km is not None
    notes.warn(
        f"The {city.noun}s have no {'areas' if city.noun == 'beat' else 'sizes'}, so each is taken "
        "to be as wide as the distance to the nearest centre. To give them, add a column area_km2."
    )
    nearest = KDTree(city.centroids_km).query(city.centroids_km, [min(2, len(city.beats))])[0]
    return np.asarray(2 / 3 * nearest[:, 0])
