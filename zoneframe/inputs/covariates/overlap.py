"""How ZIP codes or tracts overlap the beats."""

from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats.maps.reader import read_map
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table, read_table
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.covariates.options import CovariatesTable
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.pairs import read_pairs, without_r_prefix
from zoneframe.inputs.sums import sums_by
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.ids import a_or_an

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_SHARE_NAMES = ("share", "weight", "percent|pct|%", "fraction", "ratio", "afact", "overlap")


@attrs.frozen(eq=False)
class Overlap:
    """Both arrays go by beat and area."""

    portions: "csr_array"
    """The share of each area's count that belongs to each beat."""
    weights: "csr_array"
    """In proportion to how much of each beat lies in each area."""


def from_crosswalk(
    path: Path, options: CovariatesTable, areas: Matcher, beats: Beats, notes: Notes
) -> Overlap:
    # Excluded beats stay in until the end, because they hold their part of an area's count.
    every = Matcher(beats.matcher.all_ids, noun=beats.city.noun)
    table = read_table(path, notes, ids=(*every.ids, *areas.ids))
    table = without_r_prefix(table, Matcher((*every.ids, *areas.ids)))
    across = every.known(table.header[1:]) >= areas.known(table.header[1:])
    pairs = read_pairs(table, *((areas, every) if across else (every, areas)))
    area, beat = (pairs.first, pairs.second) if across else (pairs.second, pairs.first)
    if pairs.values is not None:
        values = np.nan_to_num(pairs.values)
    elif pairs.others:
        values = np.nan_to_num(pairs.table.numbers(pairs.value_column("share", *_SHARE_NAMES)))
    else:
        notes.warn(
            f"{path.name} has no shares, so each {areas.noun} is split evenly "
            f"among its {every.noun}s."
        )
        values = 1 / np.bincount(area)[area]
    notes.account(pairs.table.account("crosswalk"))
    shape = len(every.ids), len(areas.ids)
    shares = _sparse(beat, area, values, shape)
    if not shares.nnz:
        raise InputError(f"{path.name} has no share above zero. Check the file.")

    kind, whole = _meaning(shares, options.shares)
    used = len(beats.city.beats)
    if kind == "of-area":
        return Overlap(shares[:used] / whole, shares[:used])
    if kind == "of-beat" and beats.city.area_km2 is not None:
        km2 = beats.city.area_km2
        shares = shares.multiply(np.append(km2, [km2.mean()] * (shape[0] - used))[:, None]).tocsr()
    notes.warn(
        f"{path.name} gives {f'shares of each {every.noun}' if kind else 'sizes of overlaps'}, and "
        f"not how much of {a_or_an(areas.noun)} lies outside the city. Each {areas.noun}'s counts "
        f"go wholly to the {every.noun}s that it overlaps, which overstates those at the edge."
    )
    return Overlap(_over(shares, shares.sum(axis=0))[:used], shares[:used])


def _sparse(beat: Ints, area: Ints, values: Floats, shape: tuple[int, int]) -> "csr_array":
    from scipy.sparse import csr_array

    cells, places = np.unique((beat * shape[1] + area)[values > 0], return_inverse=True)
    sums = sums_by(places, values[values > 0], len(cells))
    return csr_array((sums, np.divmod(cells, shape[1])), shape=shape)


def _over(parts: "csr_array", wholes: Floats) -> "csr_array":
    """Each column divided by its whole."""
    shares = parts.copy()
    shares.data /= wholes[shares.indices]
    return shares


def _meaning(shares: "csr_array", given: str | None) -> tuple[str | None, float]:
    """What the shares are parts of, and whether the whole is 1 or 100. None for raw sizes."""
    whole = 100.0 if shares.max() > 1.05 else 1.0
    fits = {}
    for kind, sums in (("of-area", shares.sum(axis=0)), ("of-beat", shares.sum(axis=1))):
        if sums.max() <= 1.05 * whole:
            fits[kind] = np.mean(sums[sums > 0] > 0.98 * whole)
    return given or max(fits, key=fits.__getitem__, default=None), whole


def from_polygons(
    path: Path, options: CovariatesTable, areas: Matcher, beats: Beats, notes: Notes
) -> Overlap:
    import shapely

    from zoneframe.formats.maps.polygons import areas_of, dissolved, still_valid

    plane, polygons = beats.places.plane, beats.places.polygons
    if plane is None or polygons is None:
        raise InputError(
            f"[covariates] polygons needs a map of the {beats.city.noun}s. Use crosswalk instead."
        )
    found = read_map(path, notes, options=options)
    if found.shapes is None or found.crs is None:
        raise InputError(f"{path.name} has no polygons. Name a map of the areas.")
    column = options.polygons_id or id_column(found.table, areas, options.id, "polygons_id")
    codes = areas.codes(found.table, column)
    found = found.without(codes < 0, "no figures", column)
    assert found.shapes is not None and found.crs is not None
    codes = codes[codes >= 0]
    drawn = areas_of(found.shapes, [areas.ids[code] for code in codes], path.name, notes)
    notes.account(found.table.without(shapely.is_missing(drawn), "no geometry").account("areas"))
    shapes = plane.metres(dissolved(drawn, codes, len(areas.ids)), found.crs)
    shapes[~np.isfinite(shapely.area(shapes))] = None
    shapes = still_valid(shapes)
    beat, area = shapely.STRtree(shapes).query(polygons, "intersects")
    sizes = shapely.area(shapely.intersection(polygons[beat], shapes[area]))
    shared = _sparse(beat, area, sizes, (len(polygons), len(shapes)))
    if not shared.nnz:
        raise InputError(
            f"{path.name}: no {areas.noun} overlaps {a_or_an(beats.city.noun)}. "
            "Check the file, and its crs."
        )
    return Overlap(_over(shared, shapely.area(shapes)), shared)


def id_column(table: Table, known: Matcher, preferred: str | None, key: str) -> str:
    """The column that holds most of the known ids."""
    first = table.find(preferred) if preferred else None
    hits = {name: known.known(table.ids(name).unique()) for name in table.columns}
    if not any(hits.values()):
        raise InputError(
            f"{table.name} has no column of {known.noun} ids such as {known.ids[0]}. "
            f"Check {key} under [covariates]; "
            "figures for other places than the study's need crosswalk or polygons."
        )
    return first if first and hits[first] else known.id_column(table, table.columns)
