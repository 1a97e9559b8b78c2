"""The JSON Schema of a study file, from the classes that read it."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any, get_args, get_origin

import attrs

from zoneframe.inputs.method import OPTION_TABLES, SHARED_KEYS
from zoneframe.inputs.study_data import InputTables
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.options import Option, options_of
from zoneframe.plugin.registry import Registry
from zoneframe.plugin.strict_types import is_list, is_literal, is_union

Schema = dict[str, Any]

_TYPES: dict[Any, Any] = {
    bool: "boolean",
    int: "integer",
    float: "number",
    str: ["string", "number"],  # ids and periods need no quotes
}


def study_schema(registry: Registry) -> Schema:
    """A schema that knows the options of every plugin in the registry."""
    schema = _table(options_of(InputTables))
    schema["properties"] |= {kind: _plugin_table(kind, registry) for kind in KINDS}
    schema["properties"]["constraint"] = {
        "type": "array",
        "items": schema["properties"]["constraint"],
    }
    schema["properties"] |= {name: _of_type(cls) for name, (_, cls) in OPTION_TABLES.items()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A zoneframe study",
        **schema,
        "allOf": [
            {"oneOf": [{"required": [name]} for name in pair]}
            for pair in (("beats", "areas"), ("demand", "calls"))
        ],
    }


def _plugin_table(kind: str, registry: Registry) -> Schema:
    shared = options_of(SHARED_KEYS[kind]) if kind in SHARED_KEYS else []
    choices = []
    for entry in registry.entries(kind):
        table = _table([*options_of(entry.cls), *shared])
        table["properties"]["use"] = {"const": entry.name, "description": entry.summary}
        if entry.name != DEFAULTS.get(kind):
            table["required"].append("use")
        if keys := getattr(entry.cls, "needs_one_of", ()):
            table["anyOf"] = [{"required": [key]} for key in keys]
        choices.append(table)
    return {"oneOf": choices}


def _table(options: Iterable[Option]) -> Schema:
    properties, required = {}, []
    for option in options:
        properties[option.name] = _of_type(option.type) | {"description": option.help}
        if option.default is attrs.NOTHING:
            required.append(option.name)
        elif isinstance(option.default, str | int | float):
            properties[option.name]["default"] = option.default
    return {
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": False,
    }


def _of_type(kind: Any) -> Schema:
    arguments = get_args(kind)
    if is_union(kind):
        members = [_of_type(member) for member in arguments if member is not type(None)]
        return members[0] if len(members) == 1 else {"anyOf": members}
    if is_literal(kind):
        return {"enum": list(arguments)}
    if is_list(kind):
        fixed = get_origin(kind) is tuple and ... not in arguments
        size = dict.fromkeys(("minItems", "maxItems") if fixed else (), len(arguments))
        return {"type": "array", "items": _of_type(arguments[0]), **size}
    if get_origin(kind) in (dict, Mapping):
        return {"type": "object", "additionalProperties": _of_type(arguments[1])}
    if attrs.has(kind):
        return _table(options_of(kind)) | {"description": inspect.getdoc(kind)}
    return {"type": _TYPES[kind]} if kind in _TYPES else {}
