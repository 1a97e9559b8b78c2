"""Where the beats lie: from polygons, from points, or from columns of a table."""

from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.maps.layer import Shapes, look_like_degrees
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.names import folded
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.features import Features
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.model.arrays import Floats

if TYPE_CHECKING:
    from zoneframe.formats.maps.projection import Plane

_AXES = (
    ("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("long", "lat"), ("x_km", "y_km"),
    ("x_m", "y_m"), ("x", "y"), ("easting", "northing"),
)  # fmt: skip
_KM2_IN = {
    "km2": 1.0, "sqkm": 1.0, "mi2": 2.589988, "sqmi": 2.589988, "sqmiles": 2.589988, "m2": 1e-6,
    "sqm": 1e-6, "ft2": 9.290304e-8, "sqft": 9.290304e-8, "acres": 0.004046856, "ha": 0.01,
}  # fmt: skip
_MOST_DRAG = 0.1
"""As a share of a beat's width."""


@attrs.frozen(eq=False, kw_only=True)
class Places:
    centroids_km: Floats | None = None
    area_km2: Floats | None = None
    plane: "Plane | None" = None
    """None for coordinates that have no place on Earth."""
    polygons: Shapes | None = None
    """In metres in the plane."""
    bodies: Shapes | None = None
    """The polygons without their small detached pieces."""
    geometry: Shapes | None = None
    """The polygons in WGS 84."""


def with_shapes(features: Features, options: BeatsTable, notes: Notes) -> Features:
    """A beat without a shape has no place among the others, so it is left out."""
    if features.shapes is None:
        return features
    missing = np.array([shape is None for shape in features.shapes])
    if missing.any():
        names = listing(np.array(features.ids)[missing], 20)
        drawn = "area" if options.noun == "beat" else "shape"
        notes.warn(
            f"{features.table.name}: left out the {options.noun}s that have no {drawn} drawn: "
            f"{names}."
        )
    return features.without(missing, "no geometry", options.id)


def locate_beats(features: Features, options: BeatsTable, notes: Notes) -> Places:
    table = features.table
    if features.shapes is None or features.crs is None:
        centres, plane = _centres(table, options, notes)
        return Places(centroids_km=centres, area_km2=_areas(table, options, notes), plane=plane)
    import shapely

    from zoneframe.formats.maps.polygons import still_valid
    from zoneframe.formats.maps.projection import WGS84, plane_for, transformed
    from zoneframe.inputs.beats.specks import without_specks

    plane = plane_for(features.shapes, features.crs)
    flat = plane.metres(features.shapes, features.crs)
    if not np.isfinite(shapely.bounds(flat)).all():
        raise InputError(
            f"{table.name}: its {options.noun}s lie too far apart for one city. Check crs, "
            "or add the stray ones to exclude."
        )
    flat = still_valid(flat)
    area = shapely.area(flat) / 1e6
    centres = shapely.get_coordinates(shapely.centroid(flat)) / 1000
    if len(centres) < len(flat):
        raise InputError(f"{table.name}: some {options.noun}s are too small to measure. Check crs.")
    if not area.any():
        return Places(centroids_km=centres, area_km2=_areas(table, options, notes), plane=plane)
    bodies = without_specks(flat, options.gap_metres)
    # A speck that was drawn very far away would drag the centre out of its beat.
    middles = shapely.get_coordinates(shapely.centroid(bodies)) / 1000
    dragged = np.hypot(*(middles - centres).T) > _MOST_DRAG * np.sqrt(area)
    centres[dragged] = middles[dragged]
    geometry = still_valid(transformed(features.shapes, features.crs, WGS84))
    return Places(
        centroids_km=centres,
        area_km2=area,
        plane=plane,
        polygons=flat,
        bodies=bodies,
        geometry=geometry,
    )


def _centres(
    table: Table, options: BeatsTable, notes: Notes
) -> tuple[Floats | None, "Plane | None"]:
    axes = [(options.x, options.y)] if options.x and options.y else _AXES
    names = next((pair for pair in axes if all(map(table.find, pair))), None)
    if names is None:
        return None, None
    points = np.column_stack([_complete(table, name, None) for name in names])
    east = folded(names[0])
    if east.endswith("km") or east == "xm":
        return points / (1000 if east == "xm" else 1), None
    degrees = "lon" in east or "lng" in east or look_like_degrees(points)
    if not degrees and options.crs is None:
        unit, scale = ("metres", 1000) if np.abs(points).max() > 500 else ("kilometres", 1)
        notes.warn(f"{table.name}: {names[0]} and {names[1]} were read as {unit}. If not, set crs.")
        return points / scale, None
    import shapely

    from zoneframe.formats.maps.projection import placed, plane_for

    shapes, crs = placed(shapely.points(points), None, options.crs, True, table.name, notes)
    plane = plane_for(shapes, crs)
    centres = shapely.get_coordinates(plane.metres(shapes, crs)) / 1000
    if not np.isfinite(centres).all():
        raise InputError(
            f"{table.name}: its {options.noun}s lie too far apart for one city. Check crs."
        )
    return centres, plane


def _areas(table: Table, options: BeatsTable, notes: Notes) -> Floats | None:
    name = options.area or table.find(*(f"area_{unit}" for unit in _KM2_IN))
    plain = table.find("area")
    if name is None and plain not in (
        None,
        *map(table.find, (options.id, *options.single_valued_columns())),
    ):
        assert plain is not None
        name = plain if np.isfinite(table.numbers(plain, strict=False)).all() else None
    if name is None:
        return None
    areas = _complete(table, name, 0)
    for unit, km2 in _KM2_IN.items():
        if folded(name).strip(")]").endswith(unit):
            return areas * km2
    unit, km2 = ("m²", 1e-6) if np.median(areas) > 5000 else ("km²", 1.0)
    notes.warn(f"{table.name}: {name} was read as {unit}. To say so, name it area_km2 or area_m2.")
    return areas * km2


def _complete(table: Table, name: str, least: float | None) -> Floats:
    values = table.numbers(name, least=least)
    if np.isnan(values).any():
        raise table.error(int(np.isnan(values).argmax()), name, "a number in every row")
    return values
