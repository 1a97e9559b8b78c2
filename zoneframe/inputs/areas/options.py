"""The `[areas]` table."""

from typing import ClassVar, Literal

import attrs
from attrs.validators import and_, optional

from zoneframe.errors import InputError
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.model.options.bounds import ge, le


@attrs.frozen(kw_only=True)
class AreasTable(BeatsTable):
    """The `[areas]` table: small areas, their neighbours, and today's beats and zones."""

    noun: ClassVar[str] = "area"
    most: ClassVar[int] = 30_000

    path: str
    """A map of reporting areas or blocks, a table of them, or for `cells` the city's outline."""
    id: str = "area"
    """The column with each area's id."""
    beat: str | None = None
    """The column with each area's beat today."""
    zone: str | None = None
    """The column with each area's zone today."""
    plan: str | None = None
    """A file with the plan today: `area,beat,zone`, or `beat,zone` beside the key `beat`."""
    cells: Literal["hexagon", "square"] | None = None
    """Lay cells of this shape over the polygons of `path`, and take them for the areas."""
    cell_metres: float | None = attrs.field(default=None, validator=optional(and_(ge(1), le(1e5))))
    """How wide a cell is, from side to side. Without `cells`, they are hexagons."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.cells is not None and self.cell_metres is None:
            raise InputError('"cells" needs a size. Add one, such as cell_metres = 500.')

    def group_column(self) -> str | None:
        return self.beat or self.zone
