"""Cuts a town's beats into reporting areas, for a study that draws new beats."""

from string import ascii_uppercase

import numpy as np
import shapely

from zoneframe.apps.demo.shapes import Shapes, as_geojson, points_inside
from zoneframe.apps.demo.town import Town

_AREAS_PER_BEAT = 10
_HOMES_PER_AREA = 30
_ROUNDS = 6
_EVENNESS = 5.0
"""Of the Dirichlet shares in which a beat's calls fall to its areas."""


def area_files(town: Town, seed: int = 0) -> tuple[str, str]:
    """GeoJSON with `area`, `beat` and `zone`, and a table of the last year's `area,calls`."""
    assert town.city.geometry is not None
    rng = np.random.default_rng([seed, 3])
    shapes, columns, rows = [], [], ["area,calls\n"]
    beats = zip(town.city.beats, town.city.geometry, town.history.rates[-1], strict=True)
    for beat, shape, calls in beats:
        counts = rng.multinomial(round(calls), rng.dirichlet([_EVENNESS] * _AREAS_PER_BEAT))
        for letter, area, count in zip(ascii_uppercase, _cut(shape, rng), counts, strict=False):
            name = f"{beat}-{letter}"
            shapes.append(area)
            columns.append({"area": name, "beat": beat, "zone": town.current[beat]})
            rows.append(f"{name},{count}\n")
    return as_geojson(shapes, columns), "".join(rows)


def _cut(beat: shapely.Geometry, rng: np.random.Generator) -> Shapes:
    homes = points_inside(beat, _AREAS_PER_BEAT * _HOMES_PER_AREA, rng)
    centres = homes[:_AREAS_PER_BEAT].copy()
    for _ in range(_ROUNDS):  # Lloyd's method. SciPy has it, and takes a second to import.
        nearest = np.linalg.norm(homes[:, None] - centres, axis=2).argmin(axis=1)
        for area in np.unique(nearest):
            centres[area] = homes[nearest == area].mean(axis=0)
    sites = shapely.multipoints(centres)
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=beat, ordered=True))
    return np.asarray(shapely.intersection(cells, beat, grid_size=1e-6))
