"""Reads the tables of a study file that choose plugins and options."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from zoneframe.errors import InputError
from zoneframe.model.options.run_options import Horizon, RunOptions, Sampling
from zoneframe.model.options.targets import Roster, Targets
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.method import Method
from zoneframe.plugin.options import structure
from zoneframe.plugin.registry import Registry

SHARED_KEYS: dict[str, type] = {"predictor": Horizon, "surrogate": Sampling}
"""Keys of a plugin's table that the core reads, whichever plugin the table names."""

OPTION_TABLES: dict[str, tuple[str, type]] = {
    "run": ("options", RunOptions),
    "targets": ("targets", Targets),
    "roster": ("roster", Roster),
}
"""The tables that choose no plugin, each with its field of `Method` and its class."""


def read_method(document: Mapping[str, Any], registry: Registry, folder: Path) -> Method:
    registry = attrs.evolve(registry, folder=folder)
    choices: dict[str, Any] = {
        field: _table(f"[{name}]", cls, document.get(name, {}))
        for name, (field, cls) in OPTION_TABLES.items()
    }
    for kind in (kind for kind in KINDS if kind != "constraint"):
        if kind in document or DEFAULTS.get(kind):
            choices[kind], shared = _plugin(f"[{kind}]", kind, document.get(kind, {}), registry)
            if isinstance(shared, Horizon):
                choices["ahead"] = shared.ahead
            elif isinstance(shared, Sampling):
                choices["sampling"] = shared
    constraints = document.get("constraint", [])
    choices["constraints"] = [
        _plugin(f"[[constraint]] number {number}", "constraint", table, registry)[0]
        for number, table in enumerate(
            constraints if isinstance(constraints, list) else [constraints], start=1
        )
    ]
    return Method(registry=registry, **choices)


def _plugin(place: str, kind: str, table: object, registry: Registry) -> tuple[Any, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f'{kind} must be a table. Write {place} and under it use = "NAME".')
    options = dict(table)
    name = options.pop("use", DEFAULTS.get(kind))
    if not isinstance(name, str):
        names = ", ".join(entry.name for entry in registry.entries(kind))
        raise InputError(f'{place}: the key "use" must name one of: {names}.')
    shared_class = SHARED_KEYS.get(kind)
    shared_keys = list(attrs.fields_dict(shared_class)) if shared_class else []
    given = {key: options.pop(key) for key in shared_keys if key in options}
    shared = _table(place, shared_class, given) if shared_class else None
    try:
        return registry.build(kind, name, options, ["use", *shared_keys]), shared
    except InputError as error:
        raise type(error)(f"{place}: {error}") from error


def _table(place: str, cls: type, table: object) -> Any:
    try:
        return structure(cls, table)
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
