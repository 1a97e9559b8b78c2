"""The schema of a study file, at the address that the first release gave it."""

from zoneframe.inputs.schema import study_schema

__all__ = ["study_schema"]
