"""What a run was given, as far as its reports tell of it."""

from collections.abc import Mapping

import attrs

from zoneframe.model.demand import Demand
from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.study_data import StudyData


@attrs.frozen
class PluginSummary:
    name: str
    summary: str
    """The first line of its docstring."""


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class About(StudyData):
    """A study's data, and its method in words."""

    designed_for: Demand
    """The demand that plans were scored on: forecast, and always with calls."""
    options: RunOptions
    plugins: Mapping[str, PluginSummary]
    """By kind. A study without a predictor has none here."""
    constraints: tuple[PluginSummary, ...]
