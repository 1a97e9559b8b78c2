"""cattrs, told to refuse what it would otherwise coerce.

Left alone it reads 2.7 as 2, "no" as true and "101" as three ids, and it cannot choose within a
union such as `int | str`. It keeps tables of values, literals, enums and sets.
"""

import datetime as dt
import enum
import math
import os
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

import attrs

from zoneframe.errors import InputError

if TYPE_CHECKING:
    from cattrs import Converter

NOUNS: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    dt.date: "a date",
    Path: "a path",
}


@lru_cache(8)
def converter(folder: Path | None, structure: Callable[..., Any]) -> "Converter":
    """Paths are relative to `folder`, at any depth. `structure` builds the inner tables."""
    from cattrs import Converter

    def table(value: object, cls: type) -> Any:
        return value if isinstance(value, cls) else structure(cls, value, (), folder)

    strict = Converter(
        detailed_validation=False, structure_fallback_factory=lambda _: lambda value, _: value
    )
    for leaf in NOUNS:
        strict.register_structure_hook(leaf, partial(_leaf, folder))
    strict.register_structure_hook_func(is_union, partial(_union, strict, folder))
    strict.register_structure_hook_func(is_list, partial(_list, strict))
    strict.register_structure_hook_func(attrs.has, table)
    return strict


def is_literal(kind: Any) -> bool:
    return get_origin(kind) is Literal


def is_union(kind: Any) -> bool:
    return get_origin(kind) in (typing.Union, types.UnionType)


def is_list(kind: Any) -> bool:
    return get_origin(kind) in (tuple, list, Sequence)


def _leaf(folder: Path | None, value: Any, kind: type) -> Any:
    if issubclass(kind, enum.Enum):  # cattrs sends those of text or whole numbers here too
        return kind(value)
    if hasattr(value, "item"):  # a NumPy scalar
        value = value.item()
    is_number = type(value) in (int, float) and not math.isnan(value)
    if is_number and (kind is float or (kind is int and value == int(value))):
        return kind(value)
    if kind is str and (is_number or isinstance(value, dt.date | os.PathLike)):
        return str(value)  # ids and periods are often typed without quotes
    if kind is Path and isinstance(value, str):
        return Path(folder or "", value)
    if kind is dt.date and isinstance(value, str):
        return dt.date.fromisoformat(value)
    if kind not in (int, float) and isinstance(value, kind):
        return value
    raise TypeError


def _union(strict: "Converter", folder: Path | None, value: Any, kind: Any) -> Any:
    members = get_args(kind)
    is_path = folder is not None and Path in members and isinstance(value, str)
    if type(value) in members and type(value) is not float and not is_path:
        return value
    # Text and paths take nearly anything, so they come last.
    for member in sorted(members, key=lambda member: (member is str, member is Path)):
        if member is type(None) or (attrs.has(member) and not isinstance(value, Mapping | member)):
            continue
        try:
            return strict.structure(value, member)
        except InputError:
            raise
        except Exception:  # cattrs raises a bare one for a literal
            continue
    raise TypeError


def _list(strict: "Converter", value: Any, kind: Any) -> Any:
    if isinstance(value, str | Mapping):
        raise TypeError
    entries, arguments = list(value), get_args(kind)
    fixed = get_origin(kind) is tuple and ... not in arguments
    kinds = arguments if fixed else [arguments[0]] * len(entries)
    converted = [strict.structure(*pair) for pair in zip(entries, kinds, strict=True)]
    return converted if get_origin(kind) is list else tuple(converted)
