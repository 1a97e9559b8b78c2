"""Recognises a city's outline, and chooses the cells to lay over it."""

import math
from collections.abc import Sequence

import attrs
import polars as pl
import shapely

from zoneframe.apps.init.city.beats import BEAT, Beats
from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.samples import Sample, says
from zoneframe.formats.maps.projection import plane_for

_OUTLINE = r"outline|limits|(city|town|municipal) bound"
_MOST_PIECES, _MAIN_PIECE = 10, 0.8
_USUAL_CELLS, _WIDEST_METRES, _MOST_CELLS = 500, 750, 5000


def find_outline(samples: Sequence[Sample], draft: Draft) -> Beats | None:
    """The city as one place that no column names, where no map divides it."""
    maps = [sample for sample in samples if sample.kind == "polygons"]
    if (path := draft.given("beats", "path")) is not None:
        maps = [sample for sample in maps if sample.is_at(path)]
    if not maps or draft.draws_beats is False or not all(map(_is_outline, maps)):
        return None
    outline = max(maps, key=lambda each: says(each.path.stem, _OUTLINE))
    frame = pl.DataFrame({"outline": ["the outline"] * len(outline.table)})
    table = attrs.evolve(outline.table, frame=frame, header=("outline",), stored={})
    bare = attrs.evolve(outline, table=table)
    draft.draws_beats = True
    draft.put("beats", "path", outline.path, "the city's outline")
    return Beats(bare, bare.columns[0])


def choose_cells(outline: Sample, draft: Draft) -> None:
    """Calls then reach their cell by their coordinates alone."""
    shapes = outline.shapes[~shapely.is_missing(outline.shapes)]
    square_metres = shapely.area(plane_for(shapes, outline.crs).metres(shapes, outline.crs)).sum()
    usual, narrowest = (
        math.sqrt(square_metres / count / math.sin(math.pi / 3))
        for count in (_USUAL_CELLS, _MOST_CELLS)
    )
    metres = max(int(float(f"{max(min(usual, _WIDEST_METRES), narrowest):.2g}")), 1)
    draft.put("beats", "cells", "hexagon", 'beats are drawn from cells: these, or "square"')
    draft.put("beats", "cell_metres", metres, "smaller cells give finer borders and a longer run")
    for key in ("beat", "origin"):
        draft.tables["calls"].pop(key, None)


def _is_outline(sample: Sample) -> bool:
    if len(sample.table) == 1:
        return True
    if says(sample.path.stem, BEAT) or any(column.says("beat") for column in sample.columns):
        return False
    sizes = shapely.area(sample.shapes[~shapely.is_missing(sample.shapes)])
    in_one = len(sizes) <= _MOST_PIECES and sizes.max() >= _MAIN_PIECE * sizes.sum()
    return bool(in_one or says(sample.path.stem, _OUTLINE))
