"""The ways of an OpenStreetMap extract that a patrol car can use."""

from pathlib import Path

import attrs
import polars as pl

from zoneframe.formats.maps.reader import Map
from zoneframe.formats.tables.reader import Table

ROAD_KMH = {
    "motorway": 100.0, "trunk": 80.0, "primary": 60.0, "secondary": 50.0, "tertiary": 45.0,
    "motorway_link": 60.0, "trunk_link": 50.0, "primary_link": 45.0, "secondary_link": 40.0,
    "tertiary_link": 35.0, "unclassified": 40.0, "road": 40.0, "residential": 35.0,
    "busway": 35.0, "living_street": 15.0, "service": 15.0,
}  # fmt: skip
"""Assumed for a road that has no limit."""

_NO_ROAD = (
    r"^(footway|path|cycleway|bridleway|steps|pedestrian|corridor|elevator|platform|track(_.*)?"
    r"|raceway|bus_guideway|construction|proposed|planned|abandoned|razed|services|rest_area)$"
)
_TAGS = ("maxspeed", "oneway", "junction", "bridge", "tunnel", "access")


def is_osm(path: Path) -> bool:
    return bool({".osm", ".pbf"} & {suffix.lower() for suffix in path.suffixes})


def class_column(table: Table) -> str | None:
    """The column of OpenStreetMap's classes of road, which files made from it keep."""
    column = table.find("highway", "fclass")
    if column is None:
        return None
    return (
        column if table.find("other_tags") or table.ids(column).is_in([*ROAD_KMH]).any() else None
    )


def roads_of(found: Map) -> Map:
    """The roads, with a column for each tag that matters. Other maps come back as they are."""
    table, column = found.table, class_column(found.table)
    if column is None:
        return found
    kinds = table.ids(column)
    if table.find("other_tags"):
        table = _with_tags(table, kinds)
        closed = ~kinds.is_in([*ROAD_KMH]).fill_null(False)
    else:  # a city's own classes, such as arterial, may stand beside OpenStreetMap's
        closed = kinds.str.contains(_NO_ROAD).fill_null(column == table.find("highway"))
    if table.find("access"):
        closed |= (table.ids("access") == "no").fill_null(False)
    tagged = attrs.evolve(found, table=table)
    return tagged.without(closed.to_numpy(), "not a road for cars", column)


def _with_tags(table: Table, kinds: pl.Series) -> Table:
    """GDAL packs most tags into one column."""
    packed = table.ids("other_tags")
    tags = {tag: packed.str.extract(f'(?:^|,)"{tag}"=>"([^"]*)"') for tag in _TAGS}
    implied = tags["junction"].is_in(["roundabout", "circular"]) | (kinds == "motorway")
    one_way = pl.select(pl.when(implied).then(pl.lit("yes"))).to_series()
    tags["oneway"] = tags["oneway"].fill_null(one_way)
    added = {tag: cells for tag, cells in tags.items() if not table.find(tag)}
    frame = table.frame.with_columns(**added)
    return attrs.evolve(table, frame=frame, header=(*table.header, *added))
