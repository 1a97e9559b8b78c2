"""Lays square or hexagonal cells over a city's outline, for a study that has no small areas."""

from pathlib import Path

import attrs
import numpy as np
import polars as pl
import shapely

from zoneframe.errors import InputError
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.maps.polygons import areas_of, still_valid
from zoneframe.formats.maps.projection import plane_for
from zoneframe.formats.maps.reader import Map, read_map
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.areas.options import AreasTable
from zoneframe.inputs.beats.features import excluded_ids
from zoneframe.model.arrays import Ints
from zoneframe.model.ids import without_point

_SLIVER = 0.25
"""What the city's edge leaves of a cell joins a neighbour, if it is less than this share."""
_MOST_LAID = 1_000_000
"""Over the outline's bounding box, of which a city may fill little."""
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_HEXAGON = np.array([(0, -2), (1, -1), (1, 1), (0, 2), (-1, 1), (-1, -1)])
"""Corners on a lattice of whole numbers, so that neighbours share theirs to the last digit."""


def lay_cells(options: AreasTable, path: Path, notes: Notes) -> Map:
    """A feature for each cell, with the named columns of the feature that it overlaps most."""
    assert options.cell_metres is not None
    columns = [name for name in options.columns() if name != options.id]
    found = read_map(path, notes, columns, options=options)
    if options.beat is not None and options.exclude:
        beats = without_point(found.table.ids(options.beat).fill_null("").to_list())
        excluded = excluded_ids(sorted(set(beats)), options, path.name, "beat", notes)
        found = found.without(np.isin(beats, list(excluded)), "excluded", options.beat)
    rows = [f"row {row}" for row in found.table.rows]
    drawn = (
        np.full(0, None) if found.shapes is None else areas_of(found.shapes, rows, path.name, notes)
    )
    if found.crs is None or shapely.is_missing(drawn).all():
        raise InputError(f"{path.name} holds no polygon to lay cells on. Name the city's outline.")
    table = found.table.without(shapely.is_missing(drawn), "no geometry")
    notes.account(table.account("outline"))
    drawn = shapely.normalize(drawn[~shapely.is_missing(drawn)])
    plane = plane_for(drawn, found.crs)
    drawn = still_valid(plane.metres(drawn, found.crs))
    order = np.argsort(shapely.to_wkb(drawn), kind="stable")
    if not np.isfinite(shapely.bounds(drawn)).all():
        raise InputError(f"{path.name}: its polygons lie too far apart for one city. Check crs.")
    outline = shapely.union_all(drawn[order])

    shape = options.cells or "hexagon"
    cells = _clipped(_lattice(outline, shape, options.cell_metres, options.most), outline)
    _check_count(len(cells), options.cell_metres, options.most)
    notes.mention(
        f"{path.name}: laid {counted(len(cells), shape)} {options.cell_metres:g} m across. They "
        "are numbered from the south-west, row by row, and are the study's areas."
    )
    sources = order[_most_overlapped(cells, drawn[order])] if columns else np.zeros(len(cells), int)
    names = dict.fromkeys(map(table.column, columns))
    frame = pl.DataFrame(
        {name: table.cells[name].gather(sources) for name in names}
        | {options.id: pl.Series(np.arange(1, len(cells) + 1)).cast(pl.String)}
    )
    table = attrs.evolve(
        table, frame=frame, header=tuple(frame.columns), rows=table.rows[sources], left_out=()
    )
    unit = plane.crs.axis_info[0].unit_conversion_factor
    return Map(table, shapely.transform(cells, lambda xy: xy / unit), plane.crs)


def _lattice(outline: shapely.Geometry, shape: str, metres: float, most: int) -> Shapes:
    """Whole cells whose centres lie `metres` apart."""
    west, south, east, north = outline.bounds
    rise = metres if shape == "square" else metres * np.sqrt(3) / 2
    across, up = int((east - west) / metres) + 2, int((north - south) / rise) + 2
    _check_count(max(outline.area / (metres * rise), across * up * most / _MOST_LAID), metres, most)
    row, column = np.divmod(np.arange(across * up), across)
    if shape == "square":
        corners = (np.column_stack([column, row])[:, None] + _SQUARE) * metres
    else:
        centres = np.column_stack([2 * column + row % 2, 3 * row])
        corners = (centres[:, None] + _HEXAGON) * (metres / 2, rise / 3)
    return np.asarray(shapely.polygons(corners + np.array([west, south])))


def _check_count(count: float, metres: float, most: int) -> None:
    if count > most:
        enough = np.ceil(metres * np.sqrt(count / most) / 9) * 10  # with room for the edge's cells
        raise InputError(
            f"[areas] cell_metres is {metres:g}, which makes more cells than the limit of "
            f"{most:,} areas. Raise it to {enough:g} or more."
        )


def _clipped(cells: Shapes, outline: shapely.Geometry) -> Shapes:
    """What lies of the cells inside the outline. Where a bay parts a cell, each side is one."""
    whole = cells[0].area
    shapely.prepare(outline)
    cells = cells[shapely.intersects(outline, cells)]
    cut = ~shapely.covers(outline, cells)
    cells[cut] = shapely.intersection(cells[cut], outline)
    pieces = shapely.get_parts(cells)
    pieces = pieces[shapely.area(pieces) > 1e-6 * min(whole, outline.area)]
    sizes = shapely.area(pieces)
    tree, joined = shapely.STRtree(pieces), np.arange(len(pieces))
    for sliver in np.argsort(sizes, kind="stable")[: (sizes < _SLIVER * whole).sum()]:
        if pieces[sliver].area >= _SLIVER * whole:
            continue
        near = np.setdiff1d(joined[tree.query(pieces[sliver], "intersects")], sliver)
        borders = shapely.length(shapely.intersection(pieces[near], pieces[sliver]))
        if borders.any():
            host = near[borders.argmax()]
            pieces[host] = shapely.union(pieces[host], pieces[sliver])
            joined[joined == sliver] = host
    return np.asarray(pieces[np.unique(joined)])


def _most_overlapped(cells: Shapes, polygons: Shapes) -> Ints:
    cell, polygon = shapely.STRtree(polygons).query_nearest(cells)
    shared, divided = np.ones(len(cell)), np.bincount(cell)[cell] > 1
    shared[divided] = shapely.area(
        shapely.intersection(cells[cell[divided]], polygons[polygon[divided]])
    )
    order = np.lexsort((polygon, -shared.round(3), cell))
    return np.asarray(polygon[order[np.unique(cell[order], return_index=True)[1]]])
