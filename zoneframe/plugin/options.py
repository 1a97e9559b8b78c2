"""TOML tables → attrs classes, strictly, with errors that name the key."""

import ast
import enum
import inspect
import textwrap
import traceback
import typing
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

import attrs

from zoneframe.errors import InputError, shown, suggest, unexpected
from zoneframe.model.options.bounds import WORDS
from zoneframe.plugin.strict_types import NOUNS, converter, is_list, is_literal, is_union

T = TypeVar("T")


@attrs.frozen
class Option:
    """One key of a table."""

    name: str
    type: Any
    default: Any
    """`attrs.NOTHING` for a required key."""
    help: str


def structure(
    cls: type[T],
    table: object,
    also: Iterable[str] = (),
    folder: Path | None = None,
    /,
    **given: Any,
) -> T:
    """Build `cls` from a table. `given` fills fields directly; `also` are keys read elsewhere.

    Paths are relative to `folder`. The keys are walked here because cattrs' errors neither
    suggest the nearest key nor show the value.
    """
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table of keys, but got {shown(table)}.")
    owner: type = cls
    fields = {name: field for name, field in _fields(owner).items() if name not in given}
    for key in table:
        if key not in fields:
            raise InputError(f'unknown key "{key}". {suggest(str(key), [*fields, *also])}')
    for key, (field, kind) in fields.items():
        if key in table:
            given[key] = _convert(key, table[key], kind, folder)
        elif field.default is attrs.NOTHING:
            raise InputError(f'the key "{key}" is missing. Add it as {describe(kind)}.')
    try:
        return cls(**given)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        if frame.f_globals["__name__"] == "attr.validators":
            raise _reworded(frame.f_locals) from error
        if isinstance(error, TypeError):  # a fault in the class, which no other value mends
            raise
        raise InputError(f"{str(error).rstrip('.')}. Change the value.") from error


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


def describe(kind: Any) -> str:
    """A type in the words of someone who writes TOML."""
    origin, arguments = get_origin(kind), get_args(kind)
    if is_union(kind):
        return " or ".join(dict.fromkeys(describe(a) for a in arguments if a is not type(None)))
    if is_literal(kind):
        return " or ".join(map(shown, arguments))
    if is_list(kind):
        size = f"{len(arguments)} " if origin is tuple and ... not in arguments else ""
        return f"a list of {size}entries, each {describe(arguments[0])}"
    if isinstance(kind, enum.EnumType):
        return " or ".join(shown(member.value) for member in kind)  # type: ignore[var-annotated]
    if attrs.has(kind) or origin in (dict, Mapping):
        return "a table"
    return NOUNS.get(kind, "a value")


@lru_cache(256)
def _fields(cls: type) -> dict[str, tuple["attrs.Attribute[Any]", Any]]:
    if not attrs.has(cls):
        return {}
    try:
        hints = typing.get_type_hints(cls)
    except NameError:  # annotations of a class defined inside a function may not resolve
        hints = {}
    return {
        field.alias: (field, hints.get(field.name, _written_type(field)))
        for field in attrs.fields(cls)
        if field.init
    }


def _written_type(field: "attrs.Attribute[Any]") -> Any:
    return Any if isinstance(field.type, str | None) else field.type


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


def _convert(key: str, value: object, kind: Any, folder: Path | None) -> Any:
    try:
        return converter(folder, structure).structure(value, kind)
    except InputError as error:
        raise InputError(f"{key}: {error}") from error
    except Exception as error:  # cattrs raises a bare one for a literal
        raise unexpected(key, value, describe(kind)) from error


def _reworded(arguments: Mapping[str, Any]) -> InputError:
    """What one of attrs' own validators objects to, from the arguments of its call."""
    validator, expected = arguments.get("self"), "another value"
    if hasattr(validator, "compare_op"):
        expected = WORDS[validator.compare_op].format(shown(validator.bound))  # type: ignore[union-attr]
    elif (options := getattr(validator, "options", None)) is not None:
        expected = " or ".join(sorted(map(shown, options))[:20])
    elif (pattern := getattr(validator, "pattern", None)) is not None:
        expected = f"text of the form {pattern.pattern}"
    elif (kind := getattr(validator, "type", None)) in NOUNS:
        expected = NOUNS[kind]
    for name, sign in (("min_length", ">="), ("max_length", "<=")):
        if hasattr(validator, name):
            expected = "a length of " + WORDS[sign].format(getattr(validator, name))
    return unexpected(arguments["attr"].alias, arguments["value"], expected)
