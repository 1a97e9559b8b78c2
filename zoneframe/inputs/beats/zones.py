"""The current plan, from a column or from a file."""

import statistics
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.features import Features
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.plans.assignments import read_assignments
from zoneframe.model.arrays import Bools
from zoneframe.model.ids import loose_key, without_point

Labels = list[str | None]
"""The zone or beat that each place belongs to today."""

_NO_LABEL = r"(?i)^(n/a|#(ref|value|div/0|num|null)!|#name\?)$"
"""What a person or a failed lookup leaves in a cell."""


def read_zones(
    features: Features, options: BeatsTable, folder: Path, notes: Notes
) -> tuple[Features, Labels | None]:
    """The beats that stay, and their zones. A beat with None is to join the nearest zone."""
    if options.plan is not None:
        path = locate(folder, options.plan)
        beats = Matcher(features.ids, features.excluded)
        name, zones = path.name, read_assignments(path, beats, notes, options.id).zones(beats)
    elif options.zone is not None:
        name, zones = features.table.name, column_labels(features.table, options.zone, options)
    else:
        return features, None
    zones, out = sort_out(one_spelling(zones, name, notes), name, options, features.ids, notes)
    return features.without(out, "no zone", options.id), [zones[b] for b in np.flatnonzero(~out)]


def column_labels(table: Table, column: str, options: BeatsTable) -> Labels:
    if options.placeholders is not None:
        return table.ids(column).to_list()
    cells = table.text(column)
    return cells.set(cells.str.contains(_NO_LABEL).fill_null(False), None).to_list()


def sort_out(
    labels: Labels,
    name: str,
    options: BeatsTable,
    places: Sequence[str],
    notes: Notes,
    level: str = "zone",
    wanted: Bools | None = None,
) -> tuple[Labels, Bools]:
    """The labels with None for a placeholder, and the places that `unzoned` leaves out.

    `wanted` marks places that are known to be in the city, though they may have no label.
    """
    noun, ids = options.noun, np.array(places, dtype=object)
    placeholders = _placeholders(labels, options)
    blank = np.array([label is None for label in labels])
    held = np.array([label in placeholders for label in labels])
    if (blank | held).all():
        raise InputError(
            f"{name} gives no {noun} a {level}. Check {level} or plan under [{noun}s]."
        )
    if options.unzoned == "error" and (blank | held).any():
        raise InputError(
            f"{name} gives no {level} for {listing(ids[blank | held])}. Give each a {level}, "
            "add it to exclude, or change unzoned."
        )
    if held.any():
        notes.warn(
            f"{name}: {level} {listing(placeholders)} ({listing(ids[held])}) was taken to mean no "
            f"{level}. If it is a real one, set placeholders = [] under [{noun}s]."
        )
    policies = {"auto": blank if wanted is None else blank & ~wanted, "exclude": blank | held}
    out = policies.get(options.unzoned, np.zeros_like(blank))
    if out.any():
        notes.warn(
            f"{name}: left out {counted(int(out.sum()), noun)} with no {level}: "
            f'{listing(ids[out], 20)}. To keep them, set unzoned = "nearest" under [{noun}s].'
        )
    return [None if label in placeholders else label for label in labels], out


def one_spelling(zones: Labels, name: str, notes: Notes, level: str = "zone") -> Labels:
    """`North` and `NORTH`, or `3` and `3.0`, are one zone, under its commonest spelling."""
    counts = Counter(zone for zone in zones if zone is not None)
    chosen: dict[str, str] = {}
    for zone in sorted(counts, key=lambda zone: (-counts[zone], len(zone), zone)):
        first = chosen.setdefault(loose_key(zone), zone)
        if first != zone:
            notes.mention(f'{name}: {level} "{zone}" was read as "{first}".')
    chosen = dict(zip(chosen, without_point(list(chosen.values())), strict=True))
    return [None if zone is None else chosen[loose_key(zone)] for zone in zones]


def _placeholders(zones: Sequence[str | None], options: BeatsTable) -> list[str]:
    sizes = Counter(zone for zone in zones if zone is not None)
    if options.placeholders is not None:
        keys = set(map(loose_key, options.placeholders))
        return sorted(zone for zone in sizes if loose_key(zone) in keys)
    if options.group_column() is None or not sizes:  # a plan file says what its author meant
        return []
    small = statistics.median(sizes.values()) / 4
    return sorted(zone for zone in sizes if loose_key(zone) == "0" and sizes[zone] < small)
