"""Reads and writes plans: each beat's zone."""

import csv
import io
import os
import re
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path

from zoneframe.errors import InputError, listing
from zoneframe.io.formulas import protect
from zoneframe.io.notes import Notes
from zoneframe.values.city import City


def plan_csv(assignment: Mapping[str, str]) -> str:
    """`beat,zone`, in which no cell is a formula and from which every id reads back."""
    text = io.StringIO()
    text.write("beat,zone\n")
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for beat, zone in assignment.items():
        # A spreadsheet that splits at semicolons or tabs must not find a formula after one.
        writer = quoted if re.search(r"[;\t\r|]", beat + zone) else plain
        writer.writerow([protect(beat), protect(zone)])
    return text.getvalue()


def read_plan(
    path: str | os.PathLike[str],
    city: City,
    excluded: Collection[str] = (),
    notes: Notes | None = None,
) -> dict[str, str]:
    """A plan from a table or map with `beat` and `zone`, or the best one of a `result.json`.

    The file may also list the `excluded` beats, which the study leaves out. Without `notes`,
    warnings are Python's.
    """
    from zoneframe.io.assignments import read_assignments
    from zoneframe.io.matching import Matcher

    found, beats = notes or Notes(), Matcher(city.beats, excluded)
    assignments = read_assignments(Path(path), beats, found)
    assignments.check_rows(beats)
    zones = zip(city.beats, assignments.zones(beats), strict=True)
    plan = {beat: zone for beat, zone in zones if zone is not None}
    if missing := [beat for beat in city.beats if beat not in plan]:
        raise InputError(
            f"{Path(path).name} gives no zone for beat {listing(missing)}. Add every beat."
        )
    for text in found.audit().warnings if notes is None else ():
        warnings.warn(text, stacklevel=3)
    return plan
