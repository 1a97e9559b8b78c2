"""The plugins and options that a study chose."""

# ruff: noqa: RUF009  # _plugin_field and _options_field make attrs fields, not defaults

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from zoneframe.errors import InputError
from zoneframe.model.options.run_options import RunOptions, Sampling
from zoneframe.model.options.targets import Roster, Targets
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.options import structure
from zoneframe.plugin.protocols import (
    Constraint,
    Evaluator,
    Objective,
    Predictor,
    Search,
    Staffing,
    Surrogate,
)
from zoneframe.plugin.registry import Registry


def as_plugin(registry: Registry, kind: str, given: Any) -> Any:
    """A plugin from its name, from a table with `use` and its options, or as it is."""
    if isinstance(given, str):
        return registry.build(kind, given)
    if isinstance(given, Mapping) and isinstance(given.get("use"), str):
        options = dict(given)
        return registry.build(kind, options.pop("use"), options, ["use"])
    if isinstance(given, type):
        name = given.__name__
        raise InputError(f"the {kind} is the class {name}; expected an object. Write {name}().")
    if not callable(getattr(given, KINDS[kind].method, None)):
        raise InputError(
            f"the {kind} is {given!r:.60}; expected a name, a dict with the name under "
            f'"use", or an object with the method {KINDS[kind].method}().'
        )
    return given


def _plugin_field(kind: str) -> Any:
    def convert(given: Any, method: Any) -> Any:
        if kind != "constraint":
            absent = given is None and kind not in DEFAULTS
            return None if absent else as_plugin(method.registry, kind, given)
        several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        entries = given if several else [given]
        return tuple(as_plugin(method.registry, kind, each) for each in entries)

    default = () if kind == "constraint" else DEFAULTS.get(kind)
    return attrs.field(default=default, converter=attrs.Converter(convert, takes_self=True))


def _options_field(cls: type) -> Any:
    """Options from Python meet the same checks as a table of the study file."""

    def convert(given: Any) -> Any:
        own = type(given) is cls
        return structure(cls, attrs.asdict(given, recurse=False) if own else given)

    return attrs.field(factory=cls, converter=convert)


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Method:
    """How to forecast, evaluate and search: all that a study says apart from its data.

    A plugin may be given as an object, by its name, or as a dict like its table in a study file.
    """

    registry: Registry = attrs.field(factory=Registry.discover)
    """It comes first, since names are looked up in it."""
    predictor: Predictor | None = _plugin_field("predictor")
    ahead: int = 1
    """Design for the period that lies this many after the history's last."""
    staffing: Staffing = _plugin_field("staffing")
    evaluator: Evaluator = _plugin_field("evaluator")
    surrogate: Surrogate = _plugin_field("surrogate")
    objective: Objective = _plugin_field("objective")
    search: Search = _plugin_field("search")
    constraints: Sequence[Constraint] = _plugin_field("constraint")
    options: RunOptions = _options_field(RunOptions)
    sampling: Sampling = _options_field(Sampling)
    targets: Targets = attrs.field(factory=Targets)
    roster: Roster = attrs.field(factory=Roster)


def chosen(method: Method, kind: str) -> Named[Any]:
    """The method's plugin of one kind."""
    return named(method.registry, kind, getattr(method, kind))


def chosen_plugins(method: Method) -> dict[str, Any]:
    """By kind, the plugins of which a method has one at most."""
    plugins = {kind: getattr(method, kind) for kind in KINDS if kind != "constraint"}
    return {kind: each for kind, each in plugins.items() if each is not None}
