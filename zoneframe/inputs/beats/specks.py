"""Small detached pieces of a beat, which say nothing of where the beat lies."""

import numpy as np
import shapely

from zoneframe.formats.maps.layer import Shapes

_SPECK_SHARE = 0.1
"""Of the beat's largest piece."""


def without_specks(polygons: Shapes, gap_metres: float) -> Shapes:
    """Each shape's large pieces, and the small ones that lead to them across a gap at most."""
    bodies = polygons.copy()
    for place in np.flatnonzero(shapely.get_num_geometries(polygons) > 1):
        pieces = shapely.get_parts(polygons[place])
        sizes = shapely.area(pieces)
        kept = sizes >= _SPECK_SHARE * sizes.max()
        one, other = shapely.STRtree(pieces).query(pieces, "dwithin", gap_metres)
        while (reached := other[kept[one] & ~kept[other]]).size:
            kept[reached] = True
        if not kept.all():
            bodies[place] = shapely.multipolygons(pieces[kept])
    return bodies
