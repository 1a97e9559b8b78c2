"""The searches to compare, each under a name of its own."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from zoneframe.errors import InputError
from zoneframe.inputs.overrides import parse_override
from zoneframe.plugin.method import as_plugin
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Search
from zoneframe.plugin.registry import Registry

Entrant = Search | str | Mapping[str, Any]


def entrants(
    given: Iterable[Entrant] | Mapping[str, Entrant], own: Search, registry: Registry
) -> list[Named[Search]]:
    """The name of the study's `own` search stands for it, with the study's options."""
    if isinstance(given, Mapping) and "use" not in given:
        pairs: list[tuple[str | None, Any]] = list(given.items())
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        listed: Any = given if several else [given]
        pairs = [(each if isinstance(each, str) else None, each) for each in listed]
    found: dict[str, Named[Search]] = {}
    for name, each in pairs:
        if isinstance(each, str):
            each = own if each == registry.name_of(own) else _table(each)
        search = named(registry, "search", as_plugin(registry, "search", each))
        name = name or search.name
        if name in found:
            raise InputError(
                f'the search "{name}" is given twice. Remove one, or give it other options, '
                'as in "annealing:restarts=1".'
            )
        found[name] = attrs.evolve(search, name=name)
    if not found:
        raise InputError("there is no search to compare. Name one or more.")
    return list(found.values())


def _table(text: str) -> dict[str, Any]:
    """`NAME`, or `NAME:key=value,key=value`."""
    name, _, rest = text.partition(":")
    settings = re.split(r",(?=\s*\w+\s*=)", rest) if rest else []
    if any("=" not in setting for setting in settings):
        raise InputError(f'the search "{text}" is not of the form NAME:key=value,key=value.')
    return {**dict(map(parse_override, settings)), "use": name}
