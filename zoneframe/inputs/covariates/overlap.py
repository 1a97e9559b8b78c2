"""How ZIP codes or tracts overlap the beats."""

from pathlib import Path

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.maps.reader import read_map
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table, read_table
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.covariates.options import CovariatesTable
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.pairs import read_pairs, without_r_prefix
from zoneframe.inputs.sums import sums_by
from zoneframe.model.arrays import Floats

_SHARE_NAMES = ("share", "weight", "percent|pct|%", "fraction", "ratio", "afact", "overlap")


@attrs.frozen(eq=False)
class Overlap:
    """Both arrays go by beat and area."""

    portions: Floats
    """The share of each area's count that belongs to each beat."""
    weights: Floats
    """In proportion to how much of each beat lies in each area."""


def from_crosswalk(
    path: Path, options: CovariatesTable, areas: Matcher, beats: Beats, notes: Notes
) -> Overlap:
    # Excluded beats stay in until the end, because they hold their part of an area's count.
    every = Matcher(beats.matcher.all_ids)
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
        notes.warn(f"{path.name} has no shares, so each area is split evenly among its beats.")
        values = 1 / np.bincount(area)[area]
    notes.account(pairs.table.account("crosswalk"))
    shape = len(every.ids), len(areas.ids)
    limits.check_count(path.name, shape[0] * shape[1], limits.CELLS, "beats times areas")
    shares = sums_by(beat * shape[1] + area, values, shape[0] * shape[1]).reshape(shape)
    if not shares.any():
        raise InputError(f"{path.name} has no share above zero. Check the file.")

    kind, whole = _meaning(shares, options.shares)
    used = len(beats.city.beats)
    if kind == "of-area":
        return Overlap(shares[:used] / whole, shares[:used])
    if kind == "of-beat" and beats.city.area_km2 is not None:
        km2 = beats.city.area_km2
        shares = shares * np.append(km2, [km2.mean()] * (len(shares) - used))[:, None]
    notes.warn(
        f"{path.name} gives {'shares of each beat' if kind else 'sizes of overlaps'}, and not how "
        "much of an area lies outside the city. Each area's counts go wholly to the beats that it "
        "overlaps, which overstates those at the edge."
    )
    return Overlap((shares / np.maximum(shares.sum(axis=0), 1e-300))[:used], shares[:used])


def _meaning(shares: Floats, given: str | None) -> tuple[str | None, float]:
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
        raise InputError("[covariates] polygons needs a map of the beats. Use crosswalk instead.")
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
    limits.check_count(path.name, len(polygons) * len(shapes), limits.CELLS, "beats times areas")
    shared = np.zeros((len(polygons), len(shapes)))
    shared[beat, area] = shapely.area(shapely.intersection(polygons[beat], shapes[area]))
    if not shared.any():
        raise InputError(f"{path.name}: no area overlaps a beat. Check the file, and its crs.")
    return Overlap(shared / np.nan_to_num(shapely.area(shapes), nan=1.0), shared)


def id_column(table: Table, known: Matcher, preferred: str | None, key: str) -> str:
    """The column that holds most of the known ids."""
    first = table.find(preferred) if preferred else None
    hits = {name: known.known(table.ids(name).unique()) for name in table.columns}
    if not any(hits.values()):
        raise InputError(
            f"{table.name} has no column of {known.noun} ids such as {known.ids[0]}. "
            f"Check {key} under [covariates]; areas other than beats need crosswalk or polygons."
        )
    return first if first and hits[first] else max(hits, key=hits.__getitem__)
