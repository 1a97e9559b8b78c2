"""Reads a plan: each beat's zone, and its units and areas where the file has them."""

import os
import warnings
from pathlib import Path

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.model.plan import Plan
from zoneframe.model.study_data import StudyData


def read_plan(path: str | os.PathLike[str], data: StudyData, notes: Notes | None = None) -> Plan:
    """A plan from a table or map with `beat` and `zone`, or the best one of a `result.json`.

    The file may also list beats that the study leaves out. Without `notes`, warnings are Python's.
    """
    from zoneframe.inputs.assignments import read_assignments
    from zoneframe.inputs.matching import Matcher
    from zoneframe.inputs.plan_units import units_in

    city, found = data.city, notes or Notes()
    beats = Matcher(city.beats, data.audit.excluded)
    assignments = read_assignments(Path(path), beats, found)
    assignments.check_rows(beats)
    zones = zip(city.beats, assignments.zones(beats), strict=True)
    assignment = {beat: zone for beat, zone in zones if zone is not None}
    if missing := [beat for beat in city.beats if beat not in assignment]:
        raise InputError(
            f"{Path(path).name} gives no zone for beat {listing(missing)}. Add every beat."
        )
    units = units_in(assignments.table, assignments.beat, beats, data)
    for text in found.audit().warnings if notes is None else ():
        warnings.warn(text, stacklevel=3)
    return Plan(assignment, units)
