"""From the rows of the beats file to one entry a beat, in natural order."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats import limits
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.maps.reader import Map, read_map
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.numbers import MISSING
from zoneframe.formats.tables.reader import TOTAL, Table
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.beats.repeats import check_repeats
from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.ids import IdIndex, a_or_an, loose_key, natural_key, without_point

if TYPE_CHECKING:
    import pyproj


@attrs.frozen(eq=False, kw_only=True)
class Features:
    ids: tuple[str, ...]
    table: Table
    """A row for each beat: that of its largest feature."""
    shapes: Shapes | None
    """An area for each beat, or a point for each where the map has no areas."""
    crs: "pyproj.CRS | None"
    source: Table
    """The rows of the file that are in use."""
    owners: Ints
    """The beat of each row of `source`."""
    excluded: tuple[str, ...] = ()

    def without(self, unwanted: Bools, reason: str, column: str) -> "Features":
        rows = unwanted[self.owners]
        ids = np.array(self.ids, dtype=object)
        if unwanted.all():
            raise InputError(f"{self.table.name}: every row is left out ({reason}). Keep some.")
        return attrs.evolve(
            self,
            ids=tuple(ids[~unwanted]),
            table=self.table.without(unwanted, reason),
            shapes=None if self.shapes is None else self.shapes[~unwanted],
            source=self.source.without(rows, reason, column),
            owners=(np.cumsum(~unwanted) - 1)[self.owners[~rows]],
            excluded=(*self.excluded, *ids[unwanted]),
        )


def read_features(options: BeatsTable, path: Path, notes: Notes) -> Features:
    return features_of(read_map(path, notes, options.columns(), options=options), options, notes)


def features_of(found: Map, options: BeatsTable, notes: Notes) -> Features:
    file, noun = found.table.name, options.noun
    if not len(found.table):
        raise InputError(f"{file} has no {noun}s. Export it again.")
    found = _with_ids(found, options, notes)
    names = without_point(found.table.ids(options.id).to_list())
    limits.check_count(file, len(set(names)), options.most, f"{noun}s")
    ids = tuple(sorted(set(names), key=natural_key))
    excluded = excluded_ids(ids, options, file, noun, notes)
    found = found.without(np.array([n in excluded for n in names]), "excluded", options.id)
    names = [name for name in names if name not in excluded]
    ids = tuple(name for name in ids if name not in excluded)
    if not ids:
        raise InputError(f"[{noun}s] exclude leaves out every {noun} of {file}. Keep some.")
    _note_odd_ids(ids, file, noun, notes)
    position = {name: place for place, name in enumerate(ids)}
    owners = np.array([position[name] for name in names], dtype=np.int64)
    shapes, sizes = _shapes(found, names, owners, noun, notes)
    check_repeats(found.table, ids, owners, None if shapes is None else sizes, options)
    return Features(
        ids=ids,
        table=_leading_rows(found.table, owners, sizes, options.group_column()),
        shapes=shapes,
        crs=found.crs,
        source=found.table,
        owners=owners,
        excluded=tuple(excluded),
    )


def _with_ids(found: Map, options: BeatsTable, notes: Notes) -> Map:
    table = found.table
    for group in table.left_out:
        notes.warn(
            f"{table.name}: {listing(group.examples)} is {group.reason}, "
            f"and not {a_or_an(options.noun)}."
        )
    if found.shapes is None:
        total = _totals(table, options)
        for row in table.rows[total]:
            notes.mention(
                f"{table.name}: row {row} was taken for a total, "
                f"and is not {a_or_an(options.noun)}."
            )
        found = found.without(total, "a total")
    blank = found.table.ids(options.id).is_null().to_numpy()
    if blank.all():
        raise InputError(f"{table.name}: {options.id} is empty in every row. Name the id column.")
    if blank.any():
        notes.warn(f"{table.name}: left out {counted(int(blank.sum()), 'row')} with no id.")
    return found.without(blank, "no id")


def _totals(table: Table, options: BeatsTable) -> Bools:
    """A row named Total is a beat if it is not the last, or shares a zone with another."""
    names = table.columns[0], table.column(options.id)
    labels = (table.cells[name].str.contains(TOTAL) for name in names)
    total = np.any([flags.fill_null(False).to_numpy() for flags in labels], axis=0)
    if options.zone is not None:
        zones = table.text(options.zone)
        shared = zones.is_in(zones.filter(~total).drop_nulls().implode()).fill_null(False)
        return np.asarray(total & ~shared.to_numpy())
    total[:-1] = False
    return np.asarray(total & (options.plan is None))  # a plan that lacks it leaves it out


def excluded_ids(
    ids: Sequence[str], options: BeatsTable, name: str, noun: str, notes: Notes
) -> dict[str, None]:
    index = IdIndex(ids, noun)
    excluded: dict[str, None] = {}
    for beat in [options.exclude] if isinstance(options.exclude, str) else options.exclude:
        place = index.find(beat)
        if place is None:
            notes.warn(
                f'[{options.noun}s] exclude: {name} has no {noun} "{beat}". ' + suggest(beat, ids)
            )
        excluded[beat if place is None else ids[place]] = None
    return excluded


def _note_odd_ids(ids: Sequence[str], name: str, noun: str, notes: Notes) -> None:
    if odd := [beat for beat in ids if beat.lower() in MISSING]:
        notes.warn(
            f"{name}: {listing(odd)} was kept as {a_or_an(noun)}. If it is none, add it to exclude."
        )
    keys = Counter(map(loose_key, ids))
    if alike := [f'"{beat}"' for beat in ids if keys[loose_key(beat)] > 1]:
        notes.warn(
            f"{name}: the ids {listing(alike)} differ only in spelling, and were kept apart. "
            "Other files must spell them exactly."
        )


def _shapes(
    found: Map, names: Sequence[str], owners: Ints, noun: str, notes: Notes
) -> tuple[Shapes | None, np.ndarray]:
    """Each beat's shape, and each feature's size."""
    if found.shapes is None:
        return None, np.zeros(len(owners))
    import shapely

    from zoneframe.formats.maps.polygons import areas_of, dissolved

    areas = areas_of(found.shapes, names, found.table.name, notes)
    if shapely.is_missing(areas).all():
        if not np.isin(shapely.get_dimensions(found.shapes), (-1, 0)).all():
            raise InputError(
                f"{found.table.name} holds no polygons or closed lines. Name the map of {noun}s."
            )
        areas = found.shapes
    return dissolved(areas, owners, owners.max() + 1), np.nan_to_num(shapely.area(areas))


def _leading_rows(table: Table, owners: Ints, sizes: np.ndarray, zone: str | None) -> Table:
    """Of each beat's rows, the largest that has a zone. Ties go by content, not by order."""
    zoned = np.ones(len(table), bool) if zone is None else table.text(zone).is_not_null().to_numpy()
    content = np.unique([str(row) for row in table.frame.iter_rows()], return_inverse=True)[1]
    order = np.lexsort((content, -sizes, ~zoned, owners))
    chosen = order[np.unique(owners[order], return_index=True)[1]]
    return attrs.evolve(table, frame=table.frame[chosen], rows=table.rows[chosen], left_out=())
