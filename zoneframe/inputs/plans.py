"""Reads a plan: each beat's zone."""

import os
import warnings
from collections.abc import Collection
from pathlib import Path

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.model.city import City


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
    from zoneframe.inputs.assignments import read_assignments
    from zoneframe.inputs.matching import Matcher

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
