"""Proposes a study from a department's files."""

from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.proposal import propose
from zoneframe.apps.init.writing import in_order, study_text, toml_value

__all__ = ["Draft", "in_order", "propose", "study_text", "toml_value"]
