"""The `[beats]` table."""

from typing import ClassVar, Literal

import attrs

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.maps.reader import MapFile
from zoneframe.inputs.layers import LayerFile
from zoneframe.inputs.units.options import Units, column_of
from zoneframe.model.geography.outlines import GAP_METRES
from zoneframe.model.options.bounds import ge, gt, le


@attrs.frozen(kw_only=True)
class BeatsTable(MapFile):
    """The `[beats]` table: the beats, their neighbours and the current plan."""

    noun: ClassVar[str] = "beat"
    """What messages call one of the places."""
    most: ClassVar[int] = limits.BEATS

    path: str
    """A map in any vector format, or a table without geometry."""
    id: str = "beat"
    """The column with each beat's id."""
    zone: str | None = None
    """The column with each beat's zone today."""
    plan: str | None = None
    """A file with the zones today, in place of `zone`: `beat,zone`, or any that `--plan` reads."""
    units: Units = 1
    """Units at home in each beat: a number, or a column. Or each zone's units, as
    `{ "1" = 13, "2" = 12 }` or a file with the columns zone, shift and units."""
    exclude: tuple[str, ...] | str = ()
    """Beats to leave out, such as an airport."""
    unzoned: Literal["auto", "exclude", "nearest", "error"] = "auto"
    """For beats without a zone. `auto` leaves out those with none, and puts those with a
    placeholder in the nearest zone."""
    placeholders: tuple[str, ...] | None = None
    """Zones that stand for no zone. By default 0, if it is far smaller than the others."""
    adjacency: str | None = None
    """Neighbours, as a labelled matrix or an edge list. By default, from the polygons."""
    gap_metres: float = attrs.field(default=GAP_METRES, validator=[ge(0), le(1000)])
    """Polygons this far apart can still share a border."""
    border_metres: float = attrs.field(default=15.0, validator=gt(0))
    """A shorter border is a corner, such as where two streets meet a little apart."""
    corners: bool = False
    """Also count beats that touch only at a corner as neighbours."""
    links: tuple[tuple[str, str], ...] = ()
    """Pairs of beats to make neighbours, such as the ends of a bridge."""
    barriers: tuple[tuple[str, str] | LayerFile | str, ...] | LayerFile | str = ()
    """Pairs of beats that are not neighbours, or maps of lines that part them, such as a river:
    `"river.shp"`, or `{ path = "city.gpkg", layer = "freeways" }`."""
    islands: Literal["link", "keep", "error"] = "link"
    """For a zone in pieces: link each to the zone's nearest beat, keep it detached, or stop."""
    x: str | None = None
    """Without polygons, the column with each centre's longitude or easting."""
    y: str | None = None
    """Without polygons, the column with each centre's latitude or northing."""
    area: str | None = None
    """Without polygons, the column with each area, in km² unless its name gives a unit."""

    def __attrs_post_init__(self) -> None:
        if self.zone is not None and self.plan is not None:
            raise InputError('"zone" and "plan" both give the current plan. Remove one.')
        if (self.x is None) != (self.y is None):
            raise InputError('"x" and "y" go together. Add the other, or remove both.')
        limits.check_units(self.units)

    def columns(self) -> list[str]:
        """Every column that the table names."""
        return list(
            filter(None, [self.id, *self.single_valued_columns(), self.x, self.y, self.area])
        )

    def single_valued_columns(self) -> list[str]:
        """The columns in which several rows of one place should agree."""
        named = (self.group_column(), self.zone, column_of(self.units))
        return list(dict.fromkeys(filter(None, named)))

    def group_column(self) -> str | None:
        """The column that says what each place belongs to today."""
        return self.zone
