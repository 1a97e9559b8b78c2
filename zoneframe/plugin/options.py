"""TOML tables → attrs classes, strictly, with errors that name the key."""

import ast
import datetime as dt
import enum
import inspect
import json
import math
import os
import textwrap
import types
import typing
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args, get_origin

import attrs

from zoneframe.errors import InputError, suggest

if TYPE_CHECKING:
    import cattrs

T = TypeVar("T")

_NOUNS: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    dt.date: "a date",
    Path: "a path",
}


@attrs.frozen
class Option:
    """One key of a table."""

    name: str
    type: Any
    default: Any
    """`attrs.NOTHING` for a required key."""
    help: str


def structure(cls: type[T], table: object, also: Iterable[str] = (), **given: Any) -> T:
    """Build `cls` from a table. `given` fills fields directly; `also` are keys read elsewhere."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table of keys, but got {_shown(table)}.")
    fields = {name: field for name, field in _fields(cls).items() if name not in given}
    for key in table:
        if key not in fields:
            raise InputError(f'unknown key "{key}". {suggest(key, [*fields, *also])}')
    for key, (field, kind) in fields.items():
        if key in table:
            given[key] = _convert(key, table[key], kind)
        elif field.default is attrs.NOTHING:
            raise InputError(f'the key "{key}" is missing. Add it as {describe(kind)}.')
    try:
        return cls(**given)
    except InputError:
        raise
    except (TypeError, ValueError) as error:  # from attrs validators, which name the field
        raise InputError(f"{error.args[0] if error.args else error}. Change the value.") from error


def options_of(cls: type) -> list[Option]:
    """The keys that a class takes. The string under a field is its help."""
    helps = _field_docstrings(cls)
    found = []
    for name, (field, kind) in _fields(cls).items():
        if getattr(kind, "injected", False):
            continue
        default: Any = field.default
        if hasattr(default, "takes_self"):  # a factory
            default = None if default.takes_self else default.factory()
        found.append(Option(name, kind, default, helps.get(field.name, "")))
    return found


def injected_fields(cls: type) -> list[str]:
    """The fields that the registry fills with itself, and that are therefore not options."""
    return [name for name, (_, kind) in _fields(cls).items() if getattr(kind, "injected", False)]


def path_options(cls: type) -> list[str]:
    """The options that are paths, and so relative to the study file."""
    return [name for name, (_, kind) in _fields(cls).items() if Path in (kind, *get_args(kind))]


def describe(kind: Any) -> str:
    """A type in the words of someone who writes TOML."""
    origin, arguments = get_origin(kind), get_args(kind)
    if is_union(kind):
        return " or ".join(dict.fromkeys(describe(a) for a in arguments if a is not type(None)))
    if is_literal(kind):
        return " or ".join(map(_shown, arguments))
    if is_list(kind):
        size = f"{len(arguments)} " if origin is tuple and ... not in arguments else ""
        return f"a list of {size}entries, each {describe(arguments[0])}"
    if isinstance(kind, enum.EnumType):
        return " or ".join(_shown(member.value) for member in kind)  # type: ignore[var-annotated]
    if attrs.has(kind) or origin in (dict, Mapping):
        return "a table"
    return _NOUNS.get(kind, "a value")


def _fields(cls: type) -> dict[str, tuple["attrs.Attribute[Any]", Any]]:
    if not attrs.has(cls):
        return {}
    try:
        hints = typing.get_type_hints(cls)
    except NameError:  # annotations of a class defined inside a function may not resolve
        hints = {}
    return {
        field.alias: (field, hints.get(field.name, Any))
        for field in attrs.fields(cls)
        if field.init
    }


def _field_docstrings(cls: type) -> dict[str, str]:
    found = {}
    for owner in reversed(cls.__mro__[:-1]):
        try:
            definition = ast.parse(textwrap.dedent(inspect.getsource(owner))).body[0]
        except (OSError, TypeError, SyntaxError):
            continue
        for pair in pairwise(getattr(definition, "body", [])):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = " ".join(text.split())
    return found


def _convert(key: str, value: object, kind: Any) -> Any:
    try:
        return _converter().structure(value, kind)
    except InputError as error:
        raise InputError(f"{key}: {error}") from error
    except (TypeError, ValueError, KeyError, AttributeError) as error:
        raise InputError(
            f"{key} is {_shown(value)}; expected {describe(kind)}. Change the value."
        ) from error


@cache
def _converter() -> "cattrs.Converter":
    import cattrs

    # By default cattrs coerces: 2.7 to 2, "no" to True, "abc" to a list of letters.
    converter = cattrs.Converter(
        detailed_validation=False, structure_fallback_factory=lambda _: lambda value, _: value
    )
    for leaf in _NOUNS:
        converter.register_structure_hook(leaf, _leaf)
    converter.register_structure_hook_func(is_literal, _literal)
    converter.register_structure_hook_func(is_union, _union)
    converter.register_structure_hook_func(is_list, _list)
    converter.register_structure_hook_func(
        attrs.has, lambda value, cls: value if isinstance(value, cls) else structure(cls, value)
    )
    return converter


def _leaf(value: Any, kind: type) -> Any:
    if issubclass(kind, enum.Enum):  # cattrs sends those of text or whole numbers here too
        return kind(value)
    if hasattr(value, "item"):  # a NumPy scalar
        value = value.item()
    is_number = type(value) in (int, float) and not math.isnan(value)
    if kind is float and is_number:
        return float(value)
    if kind is int and is_number and math.isfinite(value) and value == int(value):
        return int(value)
    if kind is str and (is_number or isinstance(value, dt.date | os.PathLike)):
        return str(value)  # ids and periods are often typed without quotes
    if kind is Path and isinstance(value, str):
        return Path(value)
    if kind is dt.date and isinstance(value, str):
        return dt.date.fromisoformat(value)
    if kind not in (int, float) and isinstance(value, kind):
        return value
    raise TypeError


def _literal(value: Any, kind: Any) -> Any:
    if value not in get_args(kind):
        raise ValueError
    return value


def _union(value: Any, kind: Any) -> Any:
    members = get_args(kind)
    if type(value) in members and type(value) is not float:
        return value
    for member in sorted(members, key=lambda member: member is str):
        if member is type(None) or (attrs.has(member) and not isinstance(value, Mapping | member)):
            continue
        try:
            return _converter().structure(value, member)
        except InputError:
            raise
        except (TypeError, ValueError, KeyError, AttributeError):
            continue
    raise TypeError


def _list(value: Any, kind: Any) -> Any:
    if isinstance(value, str | Mapping):
        raise TypeError
    entries, arguments = list(value), get_args(kind)
    fixed = get_origin(kind) is tuple and ... not in arguments
    kinds = arguments if fixed else [arguments[0]] * len(entries)
    converted = [_converter().structure(*pair) for pair in zip(entries, kinds, strict=True)]
    return converted if get_origin(kind) is list else tuple(converted)


def is_literal(kind: Any) -> bool:
    return get_origin(kind) is Literal


def is_union(kind: Any) -> bool:
    return get_origin(kind) in (typing.Union, types.UnionType)


def is_list(kind: Any) -> bool:
    return get_origin(kind) in (tuple, list, get_origin(typing.Sequence[int]))


def _shown(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)
