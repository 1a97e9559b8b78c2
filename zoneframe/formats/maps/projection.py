"""Coordinate systems: the one that a file is in, and a plane in which to measure."""

import contextlib
import re
from collections.abc import Iterator
from functools import lru_cache

import attrs
import numpy as np
import pyproj
import shapely

from zoneframe.errors import InputError
from zoneframe.formats.maps.layer import Shapes, look_like_degrees
from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Floats

WGS84 = pyproj.CRS("EPSG:4326")
_MOST_DISTORTION = 0.005
_SETTLED_LATITUDES = (-60, 80)
"""No city lies outside them, so Atlanta at 84° south has its axes swapped."""
_BEYOND_DEGREES = 3
"""Projections are often used this far outside the area that they are meant for."""


@attrs.frozen
class Plane:
    """A projection that is true to scale across a city."""

    crs: pyproj.CRS
    is_local: bool = False
    """Whether it was made for this city, on the datum of WGS 84."""

    def metres(self, shapes: Shapes, source: pyproj.CRS) -> Shapes:
        unit = self.crs.axis_info[0].unit_conversion_factor
        if self.is_local and source != self.crs:  # the way to WGS 84 is known, and slow to find
            shapes, source = transformed(shapes, source, WGS84), WGS84
        moved = transformed(shapes, source, self.crs)
        return np.asarray(shapely.transform(moved, lambda points: points * unit))


def plane_for(shapes: Shapes, crs: pyproj.CRS) -> Plane:
    """The map's own projection if it keeps distances, as Web Mercator does not; or a local one."""
    centres = shapely.get_coordinates(shapely.centroid(shapely.envelope(shapes)))
    middle = np.quantile(centres, 0.5, axis=0, method="lower")
    step = 100 / crs.axis_info[0].unit_conversion_factor if crs.is_projected else 0.0
    lon, lat = project(middle + np.array([[0, 0], [step, 0], [0, step]]), crs, WGS84).T
    metres = pyproj.Geod(ellps="WGS84").inv(lon[[0, 0]], lat[[0, 0]], lon[1:], lat[1:])[2]
    if np.abs(metres / 100 - 1).max() < _MOST_DISTORTION:
        return Plane(crs)
    origin = {"lon_0": round(lon[0], 2), "lat_0": round(lat[0], 2)}
    local = pyproj.CRS({"proj": "tmerc", "datum": "WGS84", "units": "m", **origin})
    return Plane(local, is_local=True)


def project(points: Floats, source: pyproj.CRS, target: pyproj.CRS) -> Floats:
    """Rows of east and north, from one system to another. One that has no place there is inf."""
    if source == target or not len(points):
        return points
    with _offline():
        try:
            transformer = _transformer(source, target)
        except pyproj.exceptions.ProjError:
            return np.full(points.shape, np.inf)
        return np.column_stack(transformer.transform(*np.array(points.T)))


@lru_cache(maxsize=8)
def _transformer(source: pyproj.CRS, target: pyproj.CRS) -> pyproj.Transformer:
    """Finding the way between two datums takes PROJ longer than moving a whole map."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def transformed(shapes: Shapes, source: pyproj.CRS, target: pyproj.CRS) -> Shapes:
    return np.asarray(shapely.transform(shapes, lambda points: project(points, source, target)))


def parse_crs(text: str) -> pyproj.CRS:
    crs = _known(text)
    if crs is None:
        raise InputError(
            f'crs is "{text}"; expected a geographic or projected system, such as "EPSG:2240".'
        )
    return crs


def placed(
    shapes: Shapes, declared: str | None, given: str | None, lonlat: bool, name: str, notes: Notes
) -> tuple[Shapes, pyproj.CRS]:
    """The shapes with east first, and their system: the file's, the study's, or plain degrees."""
    points = shapely.get_coordinates(shapes)
    own = _known(declared) if declared else None
    stated = parse_crs(given) if given else None
    fitting = [crs for crs in (own, stated) if crs is not None and _fits(points, crs)]
    crs = fitting[0] if fitting else WGS84
    if not _fits(points, crs):
        claim = f'do not fit crs = "{given}"' if given else "are not degrees, and no CRS fits them"
        raise InputError(
            f"{name}: coordinates such as ({points[0, 0]:.10g}, {points[0, 1]:.10g}) {claim}. "
            'Set crs to the system that they are in, such as crs = "EPSG:2240".'
        )
    if crs is own and stated is not None and not _agree(points[:1], own, stated):
        notes.warn(f'{name} declares its own CRS, {own.name}, so crs = "{given}" is not used.')
    elif not fitting and (unused := own or stated):
        notes.warn(f"{name} is in degrees, and was read as WGS 84, not as {unused.name}.")
    elif not fitting and (declared or not lonlat):
        notes.warn(
            f"{name} has no usable CRS. Its coordinates look like degrees, and were read as "
            "WGS 84. If that is wrong, set crs."
        )
    if crs.is_geographic and not _is_settled(points) and _is_settled(points[:, ::-1]):
        notes.mention(f"{name} gives latitude before longitude. The two were swapped.")
        return np.asarray(shapely.transform(shapes, lambda xy: xy[:, ::-1])), crs
    _note_misplaced(points, crs, name, notes)
    return shapes, crs


def _known(text: str) -> pyproj.CRS | None:
    # Esri's own codes, from 102000 up, are commonly given as EPSG's.
    code = re.sub(r"(?i)^(EPSG:)?(?=10\d{4}$)", "ESRI:", text)
    try:
        crs = pyproj.CRS.from_user_input(code).to_2d()
    except (pyproj.exceptions.CRSError, ValueError):
        return None
    # GeoPackage writes "Undefined geographic SRS" for none.
    usable = (crs.is_geographic or crs.is_projected) and not crs.name.startswith("Undefined")
    return crs if usable else None


def _fits(points: Floats, crs: pyproj.CRS) -> bool:
    """Whether the points can be in this system. Degrees may come in either order."""
    corners = np.array([points.min(axis=0), points.max(axis=0)])
    if crs.is_geographic:
        corners = corners if (np.abs(corners) <= [360, 90]).all() else corners[:, ::-1]
        if np.abs(corners[:, 0]).max() > 360 or np.abs(corners[:, 1]).max() > 90:
            return False
    elif look_like_degrees(corners):
        return False
    return bool(np.isfinite(project(corners, crs, WGS84)).all() and np.abs(corners).max() < 1e9)


def _agree(points: Floats, one: pyproj.CRS, other: pyproj.CRS) -> bool:
    """Whether two systems put the points in the same place, to about ten metres."""
    return np.allclose(project(points, one, WGS84), project(points, other, WGS84), 0, 1e-4)


def _is_settled(degrees: Floats) -> bool:
    south, north = _SETTLED_LATITUDES
    return bool(south < np.median(degrees[:, 1]) < north)


def _note_misplaced(points: Floats, crs: pyproj.CRS, name: str, notes: Notes) -> None:
    """Feet taken for metres put a city far from where its projection is meant for."""
    area = crs.area_of_use
    if not crs.is_projected or area is None or area.west > area.east:
        return
    [[lon, lat]] = project(np.median(points, axis=0, keepdims=True), crs, WGS84)
    if max(area.west - lon, lon - area.east, area.south - lat, lat - area.north) > _BEYOND_DEGREES:
        notes.warn(
            f"{name} lies at latitude {lat:.1f} and longitude {lon:.1f}, far outside the area of "
            f"{crs.name}. Distances are wrong unless that is its CRS: check it."
        )


@contextlib.contextmanager
def _offline() -> Iterator[None]:
    """With PROJ_NETWORK set, PROJ would download datum grids."""
    before = pyproj.network.is_network_enabled()  # type: ignore[attr-defined]
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        pyproj.network.set_network_enabled(before)  # type: ignore[attr-defined]
