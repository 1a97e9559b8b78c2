"""The hooks through which plugins offer their classes, by name."""

from collections.abc import Mapping

import attrs
import pluggy

from zoneframe.plugin.protocols import (
    Constraint,
    Evaluator,
    Objective,
    Predictor,
    Search,
    Staffing,
    Surrogate,
)

API_VERSION = 1
"""The version of the plugin interfaces. A plugin module states its own as `ZONEFRAME_API`."""

hookspec = pluggy.HookspecMarker("zoneframe")
hookimpl = pluggy.HookimplMarker("zoneframe")
"""Marks a function as the implementation of the hook of its name."""


@hookspec
def zoneframe_predictors() -> Mapping[str, type[Predictor]] | None:
    """Names for `[predictor] use`."""


@hookspec
def zoneframe_staffing() -> Mapping[str, type[Staffing]] | None:
    """Names for `[staffing] use`."""


@hookspec
def zoneframe_evaluators() -> Mapping[str, type[Evaluator]] | None:
    """Names for `[evaluator] use`."""


@hookspec
def zoneframe_surrogates() -> Mapping[str, type[Surrogate]] | None:
    """Names for `[surrogate] use`."""


@hookspec
def zoneframe_objectives() -> Mapping[str, type[Objective]] | None:
    """Names for `[objective] use`."""


@hookspec
def zoneframe_searches() -> Mapping[str, type[Search]] | None:
    """Names for `[search] use`."""


@hookspec
def zoneframe_constraints() -> Mapping[str, type[Constraint]] | None:
    """Names for `[[constraint]] use`."""


@attrs.frozen
class Kind:
    hook: str
    method: str
    """The one method that a plugin of this kind must have."""


KINDS = {
    "predictor": Kind("zoneframe_predictors", "predict"),
    "staffing": Kind("zoneframe_staffing", "staff"),
    "evaluator": Kind("zoneframe_evaluators", "evaluate"),
    "surrogate": Kind("zoneframe_surrogates", "fit"),
    "objective": Kind("zoneframe_objectives", "score"),
    "search": Kind("zoneframe_searches", "search"),
    "constraint": Kind("zoneframe_constraints", "violations"),
}
