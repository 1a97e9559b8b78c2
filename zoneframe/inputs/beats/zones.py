"""The current plan, from a column or from a file."""

import statistics
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.assignments import read_assignments
from zoneframe.inputs.beats.features import Features
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.matching import Matcher
from zoneframe.model.ids import loose_key, without_point


def read_zones(
    features: Features, options: BeatsTable, folder: Path, notes: Notes
) -> tuple[Features, list[str | None] | None]:
    """The beats that stay, and their zones. A beat with None is to join the nearest zone."""
    if options.plan is not None:
        path = locate(folder, options.plan)
        beats = Matcher(features.ids, features.excluded)
        name, zones = path.name, read_assignments(path, beats, notes, options.id).zones(beats)
    elif options.zone is not None:
        table = features.table
        cells = table.text if options.placeholders is None else table.ids
        name, zones = table.name, cells(options.zone).to_list()
    else:
        return features, None
    zones = _one_spelling(zones, name, notes)
    placeholders = _placeholders(zones, options)
    blank = np.array([zone is None for zone in zones])
    held = np.array([zone in placeholders for zone in zones])
    if (blank | held).all():
        raise InputError(f"{name} gives no beat a zone. Check zone or plan under [beats].")
    ids = np.array(features.ids, dtype=object)
    if options.unzoned == "error" and (blank | held).any():
        raise InputError(
            f"{name} gives no zone for {listing(ids[blank | held])}. Give each a zone, "
            "add it to exclude, or change unzoned."
        )
    if held.any():
        notes.warn(
            f"{name}: zone {listing(placeholders)} ({listing(ids[held])}) was taken to mean no "
            "zone. If it is a real one, set placeholders = [] under [beats]."
        )
    out = {"auto": blank, "exclude": blank | held}.get(options.unzoned, np.zeros_like(blank))
    if out.any():
        notes.warn(
            f"{name}: left out {counted(int(out.sum()), 'beat')} with no zone: "
            f'{listing(ids[out], 20)}. To keep them, set unzoned = "nearest" under [beats].'
        )
    kept = [None if held[beat] else zones[beat] for beat in np.flatnonzero(~out)]
    return features.without(out, "no zone", options.id), kept


def _one_spelling(zones: Sequence[str | None], name: str, notes: Notes) -> list[str | None]:
    """`North` and `NORTH`, or `3` and `3.0`, are one zone, under its commonest spelling."""
    counts = Counter(zone for zone in zones if zone is not None)
    chosen: dict[str, str] = {}
    for zone in sorted(counts, key=lambda zone: (-counts[zone], len(zone), zone)):
        first = chosen.setdefault(loose_key(zone), zone)
        if first != zone:
            notes.warn(f'{name}: zone "{zone}" was read as "{first}".')
    chosen = dict(zip(chosen, without_point(list(chosen.values())), strict=True))
    return [None if zone is None else chosen[loose_key(zone)] for zone in zones]


def _placeholders(zones: Sequence[str | None], options: BeatsTable) -> list[str]:
    sizes = Counter(zone for zone in zones if zone is not None)
    if options.placeholders is not None:
        keys = set(map(loose_key, options.placeholders))
        return sorted(zone for zone in sizes if loose_key(zone) in keys)
    if options.zone is None or not sizes:  # a plan file says what its author meant
        return []
    small = statistics.median(sizes.values()) / 4
    return sorted(zone for zone in sizes if loose_key(zone) == "0" and sizes[zone] < small)
