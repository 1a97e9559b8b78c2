"""The plugins and options that a study chose."""

from functools import partial
from typing import Any

import attrs

from zoneframe.model.arrays import as_tuple
from zoneframe.model.run_options import RunOptions, Sampling
from zoneframe.model.targets import Roster, Targets
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import (
    Constraint,
    Evaluator,
    Objective,
    Predictor,
    Search,
    Staffing,
    Surrogate,
)
from zoneframe.plugin.registry import Registry, plugin


def _default(kind: str) -> Any:
    return plugin(kind, DEFAULTS[kind])


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Method:
    """How to forecast, evaluate and search: all that a study says apart from its data."""

    predictor: Predictor | None = None
    ahead: int = 1
    """Design for the period that lies this many after the history's last."""
    staffing: Staffing = attrs.field(factory=partial(_default, "staffing"))
    evaluator: Evaluator = attrs.field(factory=partial(_default, "evaluator"))
    surrogate: Surrogate = attrs.field(factory=partial(_default, "surrogate"))
    objective: Objective = attrs.field(factory=partial(_default, "objective"))
    search: Search = attrs.field(factory=partial(_default, "search"))
    constraints: tuple[Constraint, ...] = attrs.field(default=(), converter=as_tuple)
    options: RunOptions = attrs.field(factory=RunOptions)
    sampling: Sampling = attrs.field(factory=Sampling)
    targets: Targets = attrs.field(factory=Targets)
    roster: Roster = attrs.field(factory=Roster)
    registry: Registry = attrs.field(factory=Registry.discover)


def chosen(method: Method, kind: str) -> Named[Any]:
    """The method's plugin of one kind."""
    return named(method.registry, kind, getattr(method, kind))


def chosen_plugins(method: Method) -> dict[str, Any]:
    """By kind, the plugins of which a method has one at most."""
    plugins = {kind: getattr(method, kind) for kind in KINDS if kind != "constraint"}
    return {kind: each for kind, each in plugins.items() if each is not None}
