"""Reads a study file."""

import os
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from zoneframe.errors import InputError, suggest
from zoneframe.hooks import KINDS
from zoneframe.options import path_options, structure
from zoneframe.registry import Registry
from zoneframe.study import Study
from zoneframe.values.settings import Horizon, RunOptions, Sampling

SHARED_KEYS: dict[str, type] = {"predictor": Horizon, "surrogate": Sampling}
"""Keys of a plugin's table that the core reads, whichever plugin the table names."""


def load(
    path: str | os.PathLike[str],
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    overrides: Mapping[str, Any] = {},
) -> Study:
    """Read a study file and all the data that it names.

    Args:
        path: The TOML file. Paths in it are relative to it.
        plugins: Python files with local plugins, as for `--plugin`.
        overrides: Values by `table.key`, as for `--set`.
    """
    from zoneframe.io.inputs import InputTables, read_inputs
    from zoneframe.io.toml import read_toml

    path = Path(path)
    registry = Registry.discover(plugins)
    document = read_toml(path)
    try:
        for key, value in overrides.items():
            _override(document, key, value)
        data_tables = list(attrs.fields_dict(InputTables))
        known = [*data_tables, *KINDS, "run"]
        for name in document:
            if name not in known:
                raise InputError(f'unknown table "{name}". {suggest(name, known)}')
        tables = structure(InputTables, {k: v for k, v in document.items() if k in data_tables})
        choices = _choices(document, registry, path.parent)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from error
    inputs = read_inputs(tables, path)
    return Study(
        city=inputs.city,
        demand=inputs.demand,
        current=inputs.current,
        history=inputs.history,
        log=inputs.log,
        name=path.stem,
        audit=attrs.evolve(inputs.audit, warnings=(*registry.warnings, *inputs.audit.warnings)),
        registry=registry,
        **choices,
    )


def parse_override(text: str) -> tuple[str, Any]:
    """`table.key=value`, where the value is TOML or else plain text."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f'--set {text}: expected table.key=value, such as "run.seed=1".')
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value.strip()


def _override(document: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. An entry of `[[constraint]]` goes by its `use` or its number from 0."""
    *path, last = key.split(".")
    if not path and not isinstance(value, Mapping | list):
        raise InputError(f'--set {key}: expected table.key=value, such as "run.seed=1".')
    table: Any = document
    for name in path:
        if isinstance(table, list):
            table = _entry(table, name, key)
        elif isinstance(table, dict):
            table = table.setdefault(name, [] if name == "constraint" else {})
    if isinstance(table, list):
        owners = [entry for entry in table if isinstance(entry, dict) and last in entry]
        if len(owners) != 1:
            raise InputError(
                f"--set {key}: say which entry is meant, as in constraint.max-moves.limit=4."
            )
        table = owners[0]
    if not isinstance(table, dict):
        raise InputError(f"--set {key}: {'.'.join(path)} is not a table.")
    table[last] = value


def _entry(entries: list[Any], name: str, key: str) -> Any:
    if name.isdecimal():
        if int(name) >= len(entries):
            raise InputError(f"--set {key}: there are {len(entries)} entries, numbered from 0.")
        return entries[int(name)]
    tables = [entry for entry in entries if isinstance(entry, dict)]
    matches = [table for table in tables if name in (table.get("use"), table.get("name"))]
    if len(matches) > 1:
        raise InputError(f'--set {key}: several entries are "{name}". Give its number, from 0.')
    if not matches:
        entries.append({"use": name})
    return matches[0] if matches else entries[-1]


def _choices(document: Mapping[str, Any], registry: Registry, folder: Path) -> dict[str, Any]:
    """The plugins and options of a study, as keywords for `Study`."""
    choices: dict[str, Any] = {"options": _table("[run]", RunOptions, document.get("run", {}))}
    for kind in ("predictor", "evaluator", "surrogate", "objective", "search"):
        if kind in document or KINDS[kind].default:
            choices[kind], shared = _plugin(
                f"[{kind}]", kind, document.get(kind, {}), registry, folder
            )
            if isinstance(shared, Horizon):
                choices["ahead"] = shared.ahead
            elif isinstance(shared, Sampling):
                choices["sampling"] = shared
    constraints = document.get("constraint", [])
    choices["constraints"] = [
        _plugin(f"[[constraint]] number {number}", "constraint", table, registry, folder)[0]
        for number, table in enumerate(
            constraints if isinstance(constraints, list) else [constraints], start=1
        )
    ]
    return choices


def _plugin(
    place: str, kind: str, table: object, registry: Registry, folder: Path
) -> tuple[Any, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f'{kind} must be a table. Write {place} and under it use = "NAME".')
    options = dict(table)
    name = options.pop("use", KINDS[kind].default)
    if not isinstance(name, str):
        names = ", ".join(entry.name for entry in registry.entries(kind))
        raise InputError(f'{place}: the key "use" must name one of: {names}.')
    for entry in registry.entries(kind):
        for key in path_options(entry.cls) if entry.name == name else ():
            if isinstance(options.get(key), str):
                options[key] = folder / options[key]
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
