"""The `[covariates]` table."""

from typing import Literal

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.maps.reader import MapFile


@attrs.frozen(kw_only=True)
class CovariatesTable(MapFile):
    """The `[covariates]` table: figures for the predictor, per beat or per ZIP code or tract."""

    path: str
    """The table, or a map whose features carry the figures."""
    id: str | None = None
    """The column of beat, ZIP or tract ids. By default, the one whose ids match."""
    year: str | None = None
    """The column of years. By default `year`; without one, the figures never change."""
    counts: tuple[str, ...] = ()
    """Columns to apportion, such as population. If no column is listed, names decide."""
    averages: tuple[str, ...] = ()
    """Columns to average, such as medians and rates."""
    weight: str | None = None
    """A column of counts by which to weight averages. By default, they go by overlap."""
    crosswalk: str | None = None
    """The overlap of areas and beats: a labelled matrix, or rows of area, beat and share."""
    shares: Literal["of-beat", "of-area"] | None = None
    """What the crosswalk's shares are parts of. By default, their sums decide."""
    polygons: str | None = None
    """A map of the areas, in place of `crosswalk`. It may be the same file as `path`."""
    polygons_id: str | None = None
    """That map's column of ids. By default, the one whose ids match."""

    def __attrs_post_init__(self) -> None:
        if self.crosswalk is not None and self.polygons is not None:
            raise InputError('"crosswalk" and "polygons" both place the areas. Remove one.')
        if both := set(self.counts) & set(self.averages):
            raise InputError(f'"{min(both)}" is in both counts and averages. Remove one.')
