"""A street file's lines, each with its speed, direction and level."""

import re
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl
import shapely

from zoneframe.errors import InputError, listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.maps.projection import Plane
from zoneframe.formats.maps.reader import Map, read_map
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.names import folded
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.inputs.travel.osm import ROAD_KMH, class_column, is_osm, roads_of
from zoneframe.model.arrays import Bools, Floats, Ints

KM_PER_MILE = 1.609344
_SPEEDS = (
    "(posted)?(speed|spd)(limit|lim|lmt)(mph|kmh|kph)?",
    "(posted|max)(speed|spd)|postvzsg",
    "(speed|spd)?(mph|kmh|kph)|speed",
)
_DIRECTIONS = ("oneway", "oneway(dir|direction|code|flag)|traf(fic)?dir(ection)?")
"""Both match folded names of columns, and the likeliest comes first."""
_WITH = ("yes", "y", "true", "1", "ft", "f", "w", "forward", "from-to", "oneway", "one way")
_AGAINST = ("-1", "tf", "t", "a", "reverse", "backward", "to-from")
_BOTH = ("no", "n", "false", "0", "b", "both", "tw", "two way", "two-way", "twoway", "2")


@attrs.frozen(eq=False, kw_only=True)
class Streets:
    """Single lines in metres, in an order that does not depend on the file's."""

    lines: Shapes
    kmh: Floats
    direction: Ints
    """1 for one way as drawn, -1 for one way against that, and 0 for both ways."""
    raised: Bools
    """Whether the line is a bridge or a tunnel."""
    features: Ints
    """Each line's row in `table`."""
    table: Table


def read_streets(path: Path, options: TravelTable, plane: Plane, notes: Notes) -> Streets:
    needs = [name for name in (options.speed, options.oneway) if name]
    found = read_map(path, notes, [] if is_osm(path) else needs, kind="lines", options=options)
    if found.shapes is None or not (shapely.get_dimensions(found.shapes) == 1).any():
        raise InputError(f"{path.name} holds no lines. Name a file of street centre lines.")
    others = shapely.get_dimensions(found.shapes) != 1
    if others.any():
        notes.mention(
            f"{path.name}: left out {counted(int(others.sum()), 'feature')} with no line."
        )
    found = found.without(others, "not a line")
    found = roads_of(found)
    assert found.shapes is not None and found.crs is not None
    flat = Map(found.table, plane.metres(found.shapes, found.crs), plane.crs)
    length = shapely.length(flat.shapes)
    flat = flat.without(~(np.isfinite(length) & (length > 0)), "no length")
    table = flat.table
    if not len(table):
        raise InputError(f"{path.name} holds no street that a car can use. Check the file.")
    feet = "foot" in found.crs.axis_info[0].unit_name.lower()
    kmh, direction = _speeds(table, options, feet), _directions(table, options.oneway)
    lines, rows = shapely.get_parts(flat.shapes, return_index=True)
    usable = (shapely.get_type_id(lines) == shapely.GeometryType.LINESTRING) & (
        shapely.length(lines) > 0
    )
    lines, rows = lines[usable], rows[usable]
    order = np.lexsort(
        (direction[rows], kmh[rows], shapely.length(lines), *shapely.bounds(lines).T)
    )
    lines, rows = lines[order], rows[order]
    return Streets(
        lines=lines, kmh=kmh[rows], direction=direction[rows], raised=_raised(table)[rows],
        features=rows, table=table,
    )  # fmt: skip


def _column(table: Table, named: str | None, patterns: Sequence[str]) -> str | None:
    if named:
        return table.column(named)
    usual = (n for pattern in patterns for n in table.columns if re.fullmatch(pattern, folded(n)))
    return next(usual, None)


def _speeds(table: Table, options: TravelTable, feet: bool) -> Floats:
    column, classes = _column(table, options.speed, _SPEEDS), class_column(table)
    usual = np.full(len(table), options.speed_kmh)
    fallback = f"{options.speed_kmh:g} km/h"
    if classes is not None:
        usual = np.array([ROAD_KMH.get(kind, options.speed_kmh) for kind in table.ids(classes)])
        fallback = "the usual speed of their class of road"
    if column is None:
        table.notes.warn(
            f"{table.name} has no column of speed limits, so its streets are driven at "
            f"{fallback}. If there is one, name it as speed under [travel]."
        )
        return usual
    text = table.ids(column).str.normalize("NFKC").str.to_lowercase()
    # OSMnx lists the limits of the ways that it merged, and the first is taken.
    digits = text.str.extract(r"^[\[']*(\d+(?:[.,]\d+)?(?:e\+?\d+)?)").str.replace(",", ".")
    values = digits.cast(pl.Float64, strict=False).fill_null(0).to_numpy()
    miles = text.str.contains("mph").fill_null(False).to_numpy()
    bare = ~miles & ~text.str.contains("km|kph").fill_null(False).to_numpy() & (values > 0)
    unit = options.speed_unit or ("kmh" if classes and column == "maxspeed" else None)
    if bare.any() and (unit or _unit(table, column, values[bare], feet)) == "mph":
        miles = miles | bare
    kmh = values * np.where(miles, KM_PER_MILE, 1.0)
    unknown = (kmh < 1) | (kmh > 200)  # 999 and the like stand for unknown
    if unknown.any():
        table.notes.warn(
            f"{table.name}: {column} is zero, missing or impossible for "
            f"{counted(int(unknown.sum()), 'street')}, which are driven at {fallback}."
        )
    return np.where(unknown, usual, kmh)


def _unit(table: Table, column: str, values: Floats, feet: bool) -> str:
    if named := re.search("mph|kmh|kph|km/h", folded(column)):
        return "mph" if named[0] == "mph" else "kmh"
    # Limits in km/h are whole tens nearly everywhere, and those in mph often end in five.
    unit = "mph" if feet or (values % 10 == 5).mean() > 0.1 else "kmh"
    table.notes.warn(
        f"{table.name}: {column} was read as {unit}. To settle it, set speed_unit under [travel]."
    )
    return unit


def _directions(table: Table, named: str | None) -> Ints:
    column = _column(table, named, _DIRECTIONS)
    if column is None:
        return np.zeros(len(table), np.int64)
    codes = table.text(column).str.to_lowercase().fill_null("")
    meanings = dict.fromkeys(_WITH, 1) | dict.fromkeys(_AGAINST, -1) | dict.fromkeys(_BOTH, 0)
    present = set(codes.unique())
    if present & {"w", "a"}:  # New York's with, against and two-way
        meanings["t"] = 0
    elif present <= {"t", "f"}:
        meanings |= {"t": 1, "f": 0}
        table.notes.mention(f"{table.name}: in {column}, T and F were read as true and false.")
    if unknown := sorted(present - {"", *meanings}):
        table.notes.warn(
            f"{table.name}: streets whose {column} is {listing(unknown)} are driven both ways. "
            "One way is yes or FT as drawn, and -1 or TF against that."
        )
    return codes.replace_strict(meanings, default=0, return_dtype=pl.Int64).to_numpy()


def _raised(table: Table) -> Bools:
    raised = np.zeros(len(table), dtype=bool)
    for name in filter(None, map(table.find, ("bridge", "tunnel"))):
        flags = table.text(name).str.to_lowercase().fill_null("no")
        raised |= ~flags.is_in(["no", "n", "f", "false", "0", "0.0"]).to_numpy()
    return raised
