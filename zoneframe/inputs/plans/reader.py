"""Reads a plan: each beat's zone, and its units and areas where the file has them."""

import os
import warnings
from pathlib import Path

from zoneframe.formats.notes import Notes
from zoneframe.model.plan import Plan
from zoneframe.model.study_data import StudyData


def read_plan(path: str | os.PathLike[str], data: StudyData, notes: Notes | None = None) -> Plan:
    """A plan from a table or map with `beat` and `zone`, or the best one of a `result.json`.

    The file may also list beats that the study leaves out. Without `notes`, warnings are Python's.
    """
    from zoneframe.inputs.plans.tables import plan_in

    found = notes or Notes()
    plan = plan_in(Path(path), data, found)
    for text in found.audit().warnings if notes is None else ():
        warnings.warn(text, stacklevel=4)
    return plan
