"""Each area's beat and zone today, from columns or from a plan file."""

from collections import Counter
from pathlib import Path

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.files import locate
from zoneframe.formats.formulas import unprotect
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import read_table
from zoneframe.inputs.areas.options import AreasTable
from zoneframe.inputs.beats.features import Features
from zoneframe.inputs.beats.zones import Labels, column_labels, one_spelling, sort_out
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.plans.assignments import Assignments, read_assignments

_MOST_STRADDLING = 1 / 3
"""With this share of areas outside their beat's main zone, beat names are each zone's own."""


def read_labels(
    features: Features, options: AreasTable, folder: Path, notes: Notes
) -> tuple[Features, Labels | None, Labels | None]:
    """The areas that stay, their beats and their zones. None is to take a neighbour's."""
    name = features.table.name
    beats, zones = (
        None if column is None else column_labels(features.table, column, options)
        for column in (options.beat, options.zone)
    )
    if options.plan is not None:
        path = locate(folder, options.plan)
        name, (beats, zones) = path.name, _from_file(path, features, beats, options, notes)
    if zones is not None:
        zones = one_spelling(zones, name, notes)
    if beats is None:
        if zones is None:
            return features, None, None
        zones, out = sort_out(zones, name, options, features.ids, notes)
        return features.without(out, "no zone", options.id), None, _kept(zones, out)
    beats = one_spelling(beats, name, notes, "beat")
    zoned = None if zones is None else np.array([zone is not None for zone in zones])
    beats, out = sort_out(beats, name, options, features.ids, notes, "beat", wanted=zoned)
    features, beats = features.without(out, "no beat", options.id), _kept(beats, out)
    if zones is None:
        return features, beats, None
    # An area that waits for a beat takes that beat's zone, whatever its own cell holds.
    zones = [beat and zone for beat, zone in zip(beats, _kept(zones, out), strict=True)]
    if not any(zones):
        raise InputError(f"{name} gives no beat a zone. Check zone or plan under [areas].")
    return features, _named_by_zone(beats, zones, name, notes), zones


def _kept(labels: Labels, out: np.ndarray) -> Labels:
    return [labels[area] for area in np.flatnonzero(~out)]


def _from_file(
    path: Path, features: Features, beats: Labels | None, options: AreasTable, notes: Notes
) -> tuple[Labels | None, Labels | None]:
    areas = Matcher(features.ids, features.excluded, "area")
    table = read_table(path, notes, ids=areas.all_ids)
    area = table.find(options.id, "area")
    if area is None and beats is not None:
        names = Matcher(sorted(set(filter(None, beats))))
        zones = dict(zip(names.ids, read_assignments(path, names, notes).zones(names), strict=True))
        return beats, [beat and zones[beat] for beat in beats]

    def labels(column: str | None) -> Labels | None:
        if column is None:
            return None
        found = Assignments(table, area or table.columns[0], column).zones(areas)
        return [label and unprotect(label) for label in found]

    zone = table.find("zone")
    if beats is not None:
        return beats, labels(table.column("zone"))
    return labels(table.find("beat") if zone else table.column("beat")), labels(zone)


def _named_by_zone(beats: Labels, zones: Labels, name: str, notes: Notes) -> Labels:
    """Where beat numbers start afresh in each zone, beat 1 of zone 2 becomes 2-1.

    They do if many areas lie outside their beat's main zone, or some zone has no beat of its own.
    """
    sizes = Counter((beat, zone) for beat, zone in zip(beats, zones, strict=True) if zone)
    main = {beat: size for (beat, _), size in reversed(sizes.most_common())}
    large = [cell for cell, size in sizes.items() if size >= _MOST_STRADDLING * main[cell[0]]]
    spread = Counter(beat for beat, _ in large)
    shared = Counter(zone for beat, zone in large if spread[beat] > 1)
    swallowed = any(
        shared[zone] == count > 1 for zone, count in Counter(z for _, z in large).items()
    )
    if not swallowed and sum(main.values()) > (1 - _MOST_STRADDLING) * sizes.total():
        return beats
    notes.warn(
        f"{name}: the same beats come in several zones, so each zone is taken to have its own: "
        f"{listing(sorted(f'{zone}-{beat}' for beat, zone in sizes))}."
    )
    return [zone and f"{zone}-{beat}" for beat, zone in zip(beats, zones, strict=True)]
