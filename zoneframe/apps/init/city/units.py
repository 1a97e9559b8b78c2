"""Guesses how many units there are: by beat from the map, or by zone from a table."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Sample, says
from zoneframe.errors import InputError
from zoneframe.formats.notes import Notes
from zoneframe.inputs.units.options import file_of
from zoneframe.inputs.units.roster import read_roster

_COUNTS = r"\b(units|cars|officers)\b"
_ZONES = r"\b(zone|district|division|precinct|sector)\b"
_MOST_ROWS = 500


def guess_units(beats: Beats, draft: Draft) -> None:
    counts = [
        Candidate(column.name, 1.0, column.name, "its name, and its small whole numbers")
        for column in beats.sample.columns
        if column.says(_COUNTS)
        and column.is_whole
        and column.numbers is not None
        and np.isin(column.numbers, range(31)).all()
    ]
    if draft.column("beats", "units", "Which column counts a beat's units?", counts) is None:
        draft.put(
            "beats", "units", 1, "patrol units in each beat: a number or a column", active=False
        )


def is_roster(sample: Sample, beats: Beats) -> bool:
    """Whether a table counts units by zone. Zones 1 to 6 can pass for beats, so names decide."""
    counts = any(c.says(_COUNTS) for c in sample.columns) or says(sample.path.stem, _COUNTS)
    by_zone = any(c.says(_ZONES) and c.distinct < len(beats.names) for c in sample.columns)
    small = len(sample.table) <= _MOST_ROWS and len(sample.columns) <= 6
    by_beat = any(beats.match(column) > 0.9 for column in sample.columns)
    return counts and by_zone and small and not by_beat and bool(file_of(sample.path.name))


def guess_roster(rosters: Sequence[Sample], zones: Collection[str], draft: Draft) -> bool:
    """Whether the study's units were set to a table of units by zone."""
    for sample in rosters if draft.value("beats", "units") is None and zones else ():
        path = sample.path
        try:
            read_roster(str(path), "units", Path(), sorted(zones), (), Notes()).on_duty(None)
        except InputError as error:
            draft.doubts.append(
                f"{path.name} seems to give units by zone, and is not used: {error} "
                "Then name the file as units."
            )
            continue
        draft.put("beats", "units", path, "each zone's units on duty at one time")
        if sample.table.find("officers"):
            draft.doubts.append(
                f"Each officer in {path.name} counts as a unit on duty at all hours."
            )
        return True
    return False
